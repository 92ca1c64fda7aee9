"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Exact annulus": "圆环精确解",
    "FE, annulus": "有限元（圆环）",
    "FE, box": "有限元（矩形域）",
    "Water table": "地下水位",
    "Outer radius, {} m": "外边界半径 {} m",
    "Outer radius, {} m (beyond the view)": "外边界半径 {} m（图外）",
    "The ground (box {} m × {} m)": "地层（模型 {} m × {} m）",
    "Inward arrows: pressure rises Outward arrows: pressure falls": "箭头向内：压力增大\n箭头向外：压力减小",
    "Offset δ = {} mm towards θ = {}°": "偏移量 δ = {} mm，方向 θ = {}°",
    "Total pressure": "总土压力",
    "shared by all": "各方法共用",
    "{}, smooth": "{}，光滑接触",
    "{}, bonded": "{}，完全粘结",
    "{}, infinite ground": "{}，无限地层",
    "Outer radius, or half-width of the box": "外边界半径或模型半宽",
    "Movement": "位移",
    "Added radial stress": "附加径向应力",
}
