"""The methods' titles and the words on this problem's own pictures, in Chinese."""

CHINESE = {
    "Shear layer": "剪切层",
    "Joint": "接头",
    "{} joints": "{} 个接头",
    "{} joints (not all drawn)": "{} 个接头（未全部绘出）",
    "Pinned support": "铰支座",
    "Fixed support": "固定支座",
    "Guided support": "定向支座",
    "Line load, up to {} kN/m": "线荷载，最大 {} kN/m",
    "Ground settlement, up to {} mm": "地层沉降，最大 {} mm",
    "w, load": "w，荷载",
}
