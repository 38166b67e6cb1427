"""Objects and collections in the Python module, and the examples of its manual."""

import re
import unittest
from pathlib import Path

import eli

CLASSES = """#include <collections>;
#class Hero {
    #property Secret = s;
    #public property Hp = 10;
    #public method Hero($hp) { &$this.Hp = $hp; }
    #public method Hit($n) { &$this.Hp = &$this.Hp - $n; #return &$this.Hp; }
}
#class Team : List { }
#procedure Same($value) { #return $value; }"""


def script(body):
    return f"#begin;\n{body}\n#end;"


class ObjectsTest(unittest.TestCase):
    def setUp(self):
        self.engine = eli.Engine()
        self.addCleanup(self.engine.close)
        self.objects = self.engine.objects
        self.engine.run(script(CLASSES))

    def test_an_object_is_a_live_mapping(self):
        hero = self.objects.create("hero", "Hero", 7)
        self.assertEqual((hero.category, hero.call("Hit", 0.5), dict(hero)), ("Hero", 6.5, {"Hp": 6.5}))
        hero.update(Name="Оксана", Code="007", Friend=hero)
        self.assertEqual(self.engine.eval(script("_return(&hero.Friend.Name &hero.Code);")), "Оксана007")
        self.assertEqual((hero["Friend"], hero["Code"], hero.pop("Name")), (self.objects["hero"], "007", "Оксана"))
        self.assertEqual(list(hero), ["Hp", "Code", "Friend"])
        self.assertRaises(KeyError, hero.__getitem__, "Secret")
        self.assertRaises(eli.Error, hero.__setitem__, "Secret", 1)
        self.assertRaises(ValueError, self.objects.create, "hero", "Hero", 1)
        del self.objects["hero"]
        self.assertEqual((list(self.objects), self.objects.get("hero")), ([], None))
        self.assertRaises(eli.Error, hero.__getitem__, "Hp")

    def test_collections_go_there_and_back(self):
        data = {"z": [1, 2.5, "007", "", "a,b|\n\"", [[], {}]], "Owner": {3: "&nobody", "": 1_700_000_000_000}}
        self.assertEqual(repr(self.engine.call("Same", data)), repr(data))
        self.assertEqual(list(self.objects), [])
        self.objects["data"] = data
        self.assertEqual(self.engine.eval(script("_return(_num(&data.Get(z).Get(1) + 1));")), 3.5)
        self.objects["data"] = (True, 0.0625)
        self.assertEqual(dict(self.objects), {"data": [1, 0.063]})

    def test_a_collection_in_a_property_is_a_part(self):
        hero = self.objects.create("hero", "Hero", 1)
        for size in range(5):
            hero["Bag"] = [[size]]
        self.assertEqual((hero["Bag"], len(self.objects)), ([[4]], 3))
        del self.objects["hero"]
        self.assertEqual(len(self.objects), 0)

    def test_items_outlive_the_list_that_is_replaced(self):
        self.engine.run(script("&team.Create(Team, ''); &team.Push(#class Hero(3)); &team.Push(#class Hero(4));"))
        self.objects["team"] = self.objects["team"][1:] + [5]
        self.assertEqual((self.objects["team"][0]["Hp"], len(self.objects)), (4, 2))
        del self.objects["team"]
        self.assertEqual(len(self.objects), 0)

    def test_cycles_and_strangers(self):
        ring = self.engine.eval(script("&ring.Create(List, ''); &ring.Push('&ring'); _return('&ring');"))
        self.assertIs(ring[0], ring)
        for error, value in [(ValueError, ring), (TypeError, [None]), (ValueError, [float("nan")])]:
            self.assertRaises(error, self.engine.call, "Same", value)
        self.assertRaises(ValueError, eli.Engine().run, script(""), self.objects.create("o", "Thing"))

    def test_a_scripts_own_list_is_an_ordinary_object(self):
        engine = eli.Engine()
        engine.run(script("#class List { #public property Size = 0; } &own.Create(List, '');"))
        self.assertEqual(dict(engine.objects["own"]), {"Size": 0})
        self.assertRaises(eli.Error, engine.objects.__setitem__, "new", [1])

    def test_functions_take_and_give_collections(self):
        @self.engine.function
        def scale(numbers: list[int], by: "eli.Object"):
            return [number * by["Hp"] for number in numbers]

        self.objects.create("hero", "Hero", 3)
        self.objects["numbers"] = [1, 2]
        self.assertEqual(self.engine.eval(script("_return(_scale(numbers, hero).Join(' '));")), "3 6")
        self.assertRaisesRegex(eli.Error, "must name a List", self.engine.run, script("_scale(hero, hero);"))
        self.assertEqual(list(self.objects), ["hero", "numbers"])

    def test_reloading_and_denying_warnings(self):
        hero, changed = self.objects.create("hero", "Hero", 3), script(CLASSES.replace("- $n", "+ $n"))
        self.assertRaises(eli.Error, self.engine.run, changed)
        self.engine.set_reload(True)
        self.engine.run(changed)
        self.assertEqual(hero.call("Hit", 1), 4)
        warns = script("&absent.Destroy(); _return(on);")
        self.assertEqual(self.engine.run(warns), "on")
        self.assertRaises(eli.Error, eli.Engine(deny_warnings=True).run, warns)

    def test_the_manuals_examples(self):
        manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
        examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
        self.assertTrue(examples)
        for example in examples:
            exec(example, {})  # noqa: S102


if __name__ == "__main__":
    unittest.main()
