"""Games from Python. It prints nothing if all is well."""

import sys
import tempfile
import unittest
from pathlib import Path

import eli
from eli.quest import Quest, QuestEvent

GAMES = Path(__file__).parent.parent / "quest_games"
DICE = """UserFunc Roll end userfunc  def flag pips
phrase Rain print("Дощ.") end phrase
Initial on event Storm call Rain() end initial
conv Won check (pips == 6) stop chat end conv
conv Throw check (pips == 0) print("Roll?") userch("Yes", 1) askchoice pips = call Roll() end conv"""


class Games(unittest.TestCase):
    def setUp(self):
        self.engine, self.rolls = eli.Engine(seed=1), []
        self.engine.register("_Roll", lambda: self.rolls.append(6) or 6)
        self.quest = Quest(self.engine, "dice.e1p", source=DICE)

    def test_a_loop_stops_at_a_choice_unless_it_answers(self):
        asked = [QuestEvent("text", "Roll?"), QuestEvent("choice", choices=("Yes",))]
        self.assertEqual(list(self.quest), asked)
        self.quest.throw("Storm")
        seen = []
        for event in self.quest:
            seen.append(event)
            if event.kind == "choice":
                self.quest.choose(0)
        self.assertEqual(seen[1:], [QuestEvent("text", "Дощ."), QuestEvent("end", "Won")])
        self.assertTrue(self.quest.undo())
        self.assertFalse(self.quest.undo())
        self.assertEqual((list(self.quest), self.rolls), (asked, [6]))

    def test_bad_calls_raise_and_change_nothing(self):
        asked = list(self.quest)
        self.assertRaises(eli.Error, self.quest.choose, 1)
        self.assertRaises(IndexError, self.quest.choose, -1)
        self.assertRaisesRegex(eli.Error, "damaged", self.quest.load, self.quest.save()[:-20])
        self.assertRaises(eli.Error, Quest, self.engine, source="conv")
        self.assertEqual(self.quest.advance(), asked[-1])
        Quest(self.engine, source=DICE)
        self.assertRaises(RuntimeError, self.quest.advance)

    def test_a_save_carries_over_to_an_edited_game(self):
        asked = list(self.quest)
        with tempfile.TemporaryDirectory() as folder:
            self.quest.save_file(Path(folder) / "гра.save")
            edited = Quest(eli.Engine(), "dice.e1p", source=DICE.replace("conv Won", "conv Lucky"))
            changes = edited.load_file(Path(folder) / "гра.save")
        self.assertEqual([change.message for change in changes], ["the game no longer has the conversation `Won`"])
        self.assertEqual(list(edited), asked)

    def test_exploring_gives_routes_to_follow(self):
        self.assertFalse(self.quest.explore().complete)
        found = self.quest.explore(results={"Roll": range(5, 7)})
        self.assertEqual([ending.conversation for ending in found.endings], ["Won"])
        self.assertEqual([finding.code for finding in found.findings], ["dead-end", "never-run"])
        self.assertIn("Throw", found.mermaid)
        self.quest.follow(found.findings[0].route)
        list(self.quest)
        self.quest.choose(found.findings[0].route.answers[0] - 1)
        self.assertRaisesRegex(eli.Error, "no conversation", self.quest.advance)
        self.assertEqual(self.rolls, [])

    def test_a_game_is_read_from_its_file(self):
        self.assertEqual(len(Quest(self.engine, GAMES / "teahouse.e1p").explore().endings), 3)


if __name__ == "__main__":
    unittest.main(testRunner=unittest.TextTestRunner(sys.stderr))
