"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Sinks over the section": "断面源汇法",
    "Line of sinks": "线源汇法",
    "FE, uniform ground": "有限元（均质地层）",
    "Plan": "平面图",
    "Section": "纵剖面",
    "face": "开挖面",
}
