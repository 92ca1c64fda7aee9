"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Series solution": "级数解",
    "Schwarz alternation": "Schwarz 交替法",
    "Superposition": "叠加法",
    "FE, site": "有限元（实际地层）",
    "Layout": "布置",
    "stage {}": "第 {} 步",
    "{} stage {}": "{}\n第 {} 步",
    "{} MPa + {} a metre, ν = {}": "{} MPa + {}/m，ν = {}",
    "horizontal": "水平位移",
    "wall 1, closed (magnified)": "洞壁 1 收敛后\n（已放大）",
    "angle": "角度",
    "Step": "迭代步",
    "Movement left / convergence": "残余位移 / 收敛量",
}
