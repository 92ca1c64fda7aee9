"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Thick ring": "厚壁圆环解",
    "Series": "级数解",
    "Einstein and Schwartz (1979)": "Einstein 和 Schwartz (1979)",
    "Bedded ring": "弹性地基圆环",
    "Routine method": "惯用法",
    "Layout, to scale": "按比例的布置",
    "Positive senses": "正方向",
    "convergence": "收敛位移",
    "{}\nstage {}": "{}\n第 {} 步",
    "Depth z": "深度 z",
    "before later tunnels": "后行隧道开挖前",
    "before digging": "开挖前",
    "after, movement × {}": "开挖后，位移 × {}",
    "Major principal stress": "最大主应力",
    "Minor principal stress": "最小主应力",
}
