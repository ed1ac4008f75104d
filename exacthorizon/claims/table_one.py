"""Table 1 of Ryan, Bean and Smith (1989), as printed."""

PRINTED: dict[int, tuple[str, ...]] = {
    1: ("21", "1", "22"),
    5: ("2222221", "222221", "22221", "2221", "221", "21", "1"),
    10: ("2222221", "222221", "22221", "2221", "221", "21", "1"),
    15: ("21222221", "2122221", "212221", "21221", "2121", "211", "11"),
    20: ("2111221", "211121", "21111", "1111", "2111222"),
    25: ("111111", *(f"211111{'2' * twos}1" for twos in range(11))),
}
"""For each horizon T, its column. A strategy is written as its facilities: "221" buys 2, 2 and then 1."""
