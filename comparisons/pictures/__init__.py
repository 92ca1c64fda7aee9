"""What the charts of all problems share: style, fonts, panels and profiles."""
