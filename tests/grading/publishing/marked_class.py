"""A small class whose notebooks are really run, and its platforms' files."""

from classroom import (
    FULL,
    TASKS,
    TERM,
    moodle,
    nmlib,
    notebook,
    read_rows,
)

ONE, TWO = moodle("Łucja Przykład", 11), moodle("=1+1 bInês", 12)
LONG_ID = "202401234567"
NO_SIZE = {"def relative_size(": "def unused(", "if relative_size(": "if unused("}
SLIP = {"return -data.f(x)": "return data.f(x)", "longest = ": "raise ValueError('<script>') # "}
CLASS = {
    ONE: notebook("007", swap=NO_SIZE),
    TWO: notebook(LONG_ID, swap=SLIP),
    moodle("Student Three", 13, "hw03.pdf"): b"%PDF",
    moodle("Student Four", 14): notebook("4", term="2026"),
}
LIST = f"id,name\n007,Łucja Przykład\n{LONG_ID},=1+1 <b>Inês\n3,Student Three\n4,Student Four\n"
LIST += "5,Student Five\n"
MOODLE = (
    '\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
    '"Last modified (grade)","Online text"\n'
    '"Participant 11","Łucja Przykład",a@example.org,Submitted,{},100.00,-,"Two\nlines, ""a"""\n'
    '"Participant 13","Student Three",c@example.org,Submitted,{},100.00,-,\n'
    '"Participant 14","Student Four",d@example.org,Submitted,{},100.00,-,\n'
    '"Participant 7","Student Five",e@example.org,"No submission",{},100.00,-,\n'
    '"Participant 4","Student Other",f@example.org,"No submission",55.00,100.00,-,\n'
)
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,HW 2 (70),Homework 3 (71),Current Score\r\n"
    ",,,,,,Manual Posting,\r\n"
    "    Points Possible,,,,,10.00,5.00,(read only)\r\n"
    '"Przykład, Łucja",4,7,lp,A,9.00,{},90.00\r\n'
    '"Three, Student",11,3,st,A,,EX,\r\n'
)
FIRST = FULL - TASKS["size"]  # the first student's mark


class Term:
    def __init__(self, folder):
        self.folder, self.out = folder, folder / "marks"
        self.grades = self.out / "grades.csv"

    def grade(self, source="in"):
        listed = ("--class-list", self.folder / "class.csv")
        nmlib("grade", "hw03", self.folder / source, "--out", self.out, "--term", TERM, *listed)
        separator = ";" if b";name;" in self.grades.read_bytes() else ","
        return {row["student"]: row for row in read_rows(self.grades, delimiter=separator)}

    def fill(self, text, *options, encoding="utf-8", fails=False):
        """Return the filled file, and what the command said."""
        downloaded, filled = self.folder / "downloaded.csv", self.folder / "filled.csv"
        downloaded.write_bytes(text.replace("{}", "").encode(encoding))
        said = nmlib("gradebook", self.grades, downloaded, "--out", filled, *options, fails=fails)
        return filled.exists() and filled.read_bytes().decode(encoding), said
