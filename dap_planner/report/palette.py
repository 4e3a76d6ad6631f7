"""Okabe and Ito's colours, which colour-blind readers can tell apart.

Maps and pages share them.
"""

BLACK = "#000000"
WHITE = "#FFFFFF"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREEN = "#009E73"
YELLOW = "#F0E442"
BLUE = "#0072B2"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
GREY = "#8C959F"

#: The colours of repeaters, and of the links between poles that they hear by.
NEW_REPEATER, EXISTING_REPEATER, REPEATER_LINK = GREEN, BLACK, BLACK
DEAD_SPOT = ORANGE
#: The tints that tell the DAPs' territories apart.
TERRITORIES, TERRITORY_OPACITY = (SKY, GREEN, YELLOW, BLUE, PURPLE), 0.22

#: The colours of a chart's lines, in order.
SERIES = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
