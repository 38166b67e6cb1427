"""Sorts support tickets by rules in a script.

pip install ./python
python3 examples/python/triage.py
"""

import eli

RULES = """#begin Triage;
$subject = _GetParamAsStr(INPRM0);
if (_mentions($subject, refund)) { _return(billing); }
if (_GetParamAsNum(INPRM1) > 48) { _return(urgent); }
_return(general);
#end;"""


def main() -> None:
    with eli.Engine(sandbox=True, timeout=1.0) as engine:

        @engine.function
        def mentions(text: str, word: str) -> bool:
            return word in text.lower()

        for subject, hours_waited in [("Refund please", 2), ("Не працює вхід", 72), ("Hello", 1)]:
            print(f"{subject}: {engine.run(RULES, subject, hours_waited)}")


if __name__ == "__main__":
    main()
