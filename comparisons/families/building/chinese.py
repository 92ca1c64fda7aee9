"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Complex potentials": "复变函数解",
    "FE, on the ground": "有限元（墙与地基共同作用）",
    "free field": "自由场",
    "sagging": "下凹区",
    "hogging": "上凸区",
    "Sagging, L/H = {}": "下凹区，L/H = {}",
    "Hogging, L/H = {}": "上凸区，L/H = {}",
    "Plan": "平面图",
    "Depth": "深度",
    "Height": "高度",
    "Strain": "应变",
    "Horizontal strain": "水平应变",
    "Deflection ratio": "挠度比",
}
