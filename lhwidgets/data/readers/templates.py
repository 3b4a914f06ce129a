"""A small file of each kind, to fill in. The rows are made up, and say so."""

_NOTE = "made-up example: replace this row"
_TABLES = {
    "ages": [
        "age,fork length (cm),sex,maturity,date",
        "3,31.5,F,immature,2024-03-15",
        "8,47.0,M,mature,2024-03-15",
        ",42.5,U,,2024-04-02",
    ],
    "fish": [
        "fork length (cm),weight (g),sex,stage,date",
        "24.5,260,F,I,2024-03-15",
        "47.0,1840,F,III,2024-03-15",
        "42.5,,M,II,2024-04-02",
    ],
    "readings": ["fish,reader1,reader2", "A1,3,3", "A2,8,7", "A3,12,"],
    "lengths": ["fork length (cm),count,year", "31,4,2024", "33,9,2024", "35,6,2024"],
    "history": [
        "year,fleet,catch (t),effort,index,cv",
        "2023,line,41.5,1200,,",
        "2024,line,38.0,1350,,",
        "2024,survey,,,1.4,0.2",
    ],
    "tags": [
        "tag,release date,recapture date,release length (cm),recapture length (cm)",
        "A1,2021-05-14,2023-02-20,31.5,42.0",
        "A2,2021-06-02,2022-09-30,36.0,41.5",
    ],
}


def template(kind: str) -> bytes:
    """A CSV file with the headings for one kind of table, such as "ages" or "history"."""
    header, *rows = _TABLES[kind]
    return "\r\n".join([f"{header},note", *(f"{row},{_NOTE}" for row in rows), ""]).encode()
