//! Whole programs from a seed, for the tests that hold one way of running them to another.
//!
//! They are made to run far: most statements are protected, calls only go down a ranking, and all is
//! in loops, so that every cache is filled and then has the ground moved from under it.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// In a form, `<kind>` stands for any form of that kind. A form that is repeated is likelier.
const GRAMMAR: &[(&str, &str)] = &[
    ("int", "0 | 1 | 2 | 3 | 7 | 12"),
    (
        "literal",
        "<int> | <int> | <int> | -4 | 0.5 | 1.25 | 0.0004 | 4.35 | 1700000000000 | 9007199254740993",
    ),
    (
        "text",
        "ab | '' | 'ї' | '5' | '2.500' | '2.500000' | '007' | '1,5' | '-' | o0 | '&o1' | A | '5.000'",
    ),
    ("num", "$a | $b | $i | $p"),
    ("any", "<num> | <num> | $s | $t | $n | $q | $new"),
    (
        "object",
        "o0 | o1 | o2 | o$i | o$i | $n | $n | <self> | <self> | <self> | <self>.Next | o0.Next | o1.Part | o$i$s | $stem$i | $stem$i | l.Get(0) | l.First()",
    ),
    ("list", "l | l | l | $list | o0.Items | <self>.Items | sub"),
    ("map", "m | m | o0.Table"),
    (
        "member",
        "A | A | B | B | Name | Next | Hidden | Extra | $i | $i | $s | $a | 0 | 1 | k$i | ($i + 1) | ($s) | (<num> % 3)",
    ),
    (
        "place",
        "&<object>.<member> | &<object>.A | &<self>.B | &<list>.$i | &<list>.($i + 1) | &plain.$i | &plain.$s",
    ),
    ("key", "<num> | <int> | <text> | <any> | $i + 1 | <place> | k$i | $i '' | $s ',' <any>"),
    (
        "query",
        "&<list>.Get(<int>) | &<list>.Get($i) | &<list>.Get($i + 1) | &<list>.Size() | &<list>.First() | &<list>.Last() \
        | &<map>.Get(<key>) | &<map>.GetOr(<key>, <value>) | &<map>.Has(<key>) | &<map>.Size() | &<object>.Exist() \
        | &<object>.Have(<key>) | &plain.Have(<any>) | &<object>.Get(<int>) | &<object>.Size() \
        | &o0.Ask(o0) | &o0.Ask(twin) | &twin.Ask(<operand>) | &o0.Spy(o0) | &o0.Spy(twin)",
    ),
    (
        "function",
        "_int(<sum>) | _int(<number> / <number>) | _round(<sum>, <int>) | _abs(<sum>) | _min(<sum>, <number>) \
        | _floor(<sum>) | _sqrt(<number>) | _num(<sum>) | _strlen(<operand>) | _streq(<operand>, <operand>) \
        | _streq(<any>, <text>) | _istreq(<operand>, <text>) | _streq(_substr($t, $i, 1), <text>) | _substr(<operand>, <num>, 1) \
        | _streq(<call>, <operand>) | _int(<call> / 2) | _substr($t, $i, <int>) | _code($t) | _GetParamAsNum(<parameter>) | _GetParamAsStr(<parameter>) | _Run($code)",
    ),
    ("parameter", "Rate | rate | RATE | p$i | 'P' $i | $s"),
    (
        "number",
        "<num> | <num> | <num> | <literal> | <literal> | <place> | &<self>.A | <query> | <function> | <call> | (<sum>) | <any>",
    ),
    ("operand", "<any> | <any> | <number> | <place> | <text>"),
    ("operator", "+ | + | - | * | / | %"),
    (
        "sum",
        "<number> | <number> <operator> <number> | <number> <operator> <number> | -<num> | <num> <operator> <number> <operator> <number>",
    ),
    ("value", "<sum> | <sum> | <operand> | <operand> | <operand> <operand> | <text> | ?d"),
    ("comparison", "== | != | < | <= | > | >="),
    (
        "test",
        "<sum> <comparison> <sum> | <num> <comparison> <number> | <number> | !<function> | (<test>) && (<test>) | !(<test>) or <test>",
    ),
    (
        "code",
        "'$a++;' | '$s = $s $i;' | '$made = $a; $b = $made + 1;' | '&o0.A = $i;' | '&o1.Destroy();' | '$a = $a + ' $i ';' | '$'",
    ),
    ("class", "Base | Base | Child | Child | Other | Plain"),
    (
        "simple",
        "<any> = <value> | <num> = <sum> | <num> = <sum> | <any> = <operand> | <any> = num <sum> | <any> = sym <value> \
        | <num>++ | <any>-- | <any> = ++<sum> | <num> = *<number> | $s = $s <operand> | $t = $t + <any> | <any> = k <any> <number> | <any> = <function> | $t = _substr($t $s, 0, 9) | $code = <code> | _Run($code) | $n = o$i | $n = &$n.Next \
        | <place> = <value> | <place> = <sum> | <place>++ | <place> = --<sum> | <place> = /<number> | <place> = sym <value> \
        | &<self>.A = &<self>.A <operator> <number> | &o0.Name = &o0.Name <operand> | &o$i.B = &o$i.B + <number> \
        | _WriteOut(<value>) | _WriteOut(<operand> ' ' <operand>) | _SetParam(<parameter>, <operand>) | <call> | <collect> | <collect> | <upheaval>",
    ),
    (
        "collect",
        "&<list>.Push(<value>) | &<list>.Set(<key>, <value>) | &<list>.Set($i, <sum>) | &<list>.Pop() | &<list>.Delete(0) \
        | &<list>.Insert(0, <operand>) | &<list>.Sort() | &<list>.Push(#class <class>(<int>)) | &<list>.Push(&o1) | &<map>.Set(<key>, <value>) \
        | &<map>.Delete(<key>) | &<object>.Add(<key>, <operand>) | &plain.Add(<any>, <operand>) | &plain.Remove(<any>) | &<object>.Add(Extra, <value>)",
    ),
    (
        "upheaval",
        "&<object>.Destroy() | &<object>.Create(<class>, <operand>) | &o$i.Create(<class>, '') | &o$i.Create(Other, '$a,2') \
        | &<object>.Destroy(); &o$i.Create(<class>, $i) | &<self>.Destroy(); &<self>.Create(<class>, 1) | &<object>.Remove(<member>) \
        | &<object>.Clone(o0) | &o2.Import(#class Other, M1) | _free(<any>) | $this = o1 | $stem = <operand> | ?d = <sum> | #make $f { <simple>; } #run $f \
        | #modify class Base { #drop property A; #property Pad = 1; #public property A = <literal>; } \
        | #modify class Child { #drop method M1; #public method M1($p, $q) { #return <literal>; } } \
        | &l.Destroy(); &l.Create(Mine, '') | &m.Clear() | &plain.Keep(0, 0); _CompactObjStack()",
    ),
    (
        "statement",
        "#protect { <simple>; } | #protect { <simple>; } | #protect { <simple>; } | #protect { <simple>; } \
        | #protect { <simple>; <show> } | #protect { <compound> }",
    ),
    (
        "show",
        "_WriteOut($a ' ' $b ' ' $s ' ' $p ' ' $q #endl); | _WriteOut(<place> #endl); | _WriteOut(<any> #endl);",
    ),
    ("block", "{ <statement> } | { <statement> <statement> <show> } | { <simple>; }"),
    ("leave", "#break; | #continue; | $i++; | $i = 0.5 + $i; | <show>"),
    (
        "compound",
        "if (<test>) <block> | if (<test>) <block> else <block> | if (<test>) <block> else if (<test>) <block> else <block> \
        | $i = 0; for ($i, < 3, +1) { <statement> if (<test>) { <leave> } <statement> } $i = 1; \
        | $k = 2; for ($k, >= <int> - 4, -2) <block> | $w = 0; while ($w < 2) { $w++; <statement> } | count(2) <block> \
        | select (<operand>) { when 1 then <block> when ab then <block> when '5' then <block> when 0.5 then { <show> } <show> } \
        | $b = <int>; select ($b) { when 0 then { $b = 2; } when 1 then { $b = 0; } when 2 then { <show> $b = 7; } when 7 then <block> } \
        | select (&o0.Name) { when ab then { &o0.Name = A; } when A then { <show> } &o0.Name = ab; } \
        | select (<num>) { when 0 then <block> when 1 then <block> when 2 then <block> } \
        | for ($k, $q in &<list>) { <statement> if ($k > 2) { #break; } } | for ($s, $q in &<map>) <block> | for ($q in &<object>) { <show> }",
    ),
    (
        "result",
        "#return <value>; | #return <sum>; | #return <operand>; | #return <call>; | if (<test>) { #return <place>; } #return <num>;",
    ),
    (
        "locals",
        "$a = 2; $b = 0.5; $i = 1; $s = A; $t = 'aї1'; $n = o0; $stem = o; $list = l; $code = <code>;",
    ),
    (
        "body",
        "{ <locals> <statement> <statement> <result> } | { <locals> <result> } | { <locals> <statement> #return $p; }",
    ),
];

/// The size that a form may grow to, before only the first two of each kind are taken.
const MAX_DEPTH: usize = 7;

struct Writer {
    chance: Xoshiro256PlusPlus,
    /// Only methods below this rank may be called, so that every call ends.
    rank: usize,
    is_in_method: bool,
    text: String,
}

impl Writer {
    fn pick<'a>(&mut self, forms: &'a str, depth: usize) -> &'a str {
        let forms: Vec<_> = forms.split('|').map(str::trim).collect();
        let count = if depth > MAX_DEPTH { forms.len().min(2) } else { forms.len() };
        forms[self.chance.random_range(0..count)]
    }

    fn write(&mut self, form: &str, depth: usize) {
        let mut rest = form;
        while let Some((before, after)) = rest.split_once('<') {
            self.text += before;
            let kind =
                after.split_once('>').filter(|it| it.0.bytes().all(|it| it.is_ascii_lowercase()));
            rest = kind.map_or(after, |(_, after)| after);
            match kind {
                Some((kind, _)) => self.write_kind(kind, depth + 1),
                None => self.text.push('<'),
            }
        }
        self.text += rest;
    }

    fn write_kind(&mut self, kind: &str, depth: usize) {
        let form = match kind {
            "self" => if self.is_in_method { "$this" } else { "o1" }.to_owned(),
            "call" if self.rank == 0 || depth > MAX_DEPTH => "_int(<num>)".to_owned(),
            "call" => {
                format!("&<object>.M{}(<value>, <operand>)", self.chance.random_range(0..self.rank))
            }
            _ => self
                .pick(GRAMMAR.iter().find(|it| it.0 == kind).unwrap().1, depth)
                .replace(" or ", " || "),
        };
        self.write(&form, depth);
    }

    fn methods(&mut self, ranks: &[usize]) {
        self.is_in_method = true;
        for &rank in ranks {
            self.rank = rank;
            let access = self.pick(
                "#public method | #public method | #public method | #public method | #method",
                0,
            );
            self.write(&format!("{access} M{rank}($p, $q) <body>\n"), 0);
        }
        (self.is_in_method, self.rank) = (false, 3);
        self.text += "}\n";
    }
}

/// The statements of a script, without `#begin` and `#end`.
pub fn program(seed: u64) -> String {
    let mut writer = Writer {
        chance: Xoshiro256PlusPlus::seed_from_u64(seed),
        rank: 0,
        is_in_method: false,
        text: String::new(),
    };
    writer.text += "#include <collections>;\n";
    writer.write(
        "#class Mine : List { #public method Get($at) { #return 40 + $at; } #public method Push($it) { _WriteOut(pushed); } }
        #class Leaf { #public property A = 9; #public property B = leaf; }
        #class Base { #public property A = 1; #public property B = <literal>; #public property Name = <text>; #property Hidden = 5;
        #public property Next = o2; #public property Part = #class Leaf; #public property Items = #class List; #public property Table = #class Map;
        #method Secret() { #return 8; } #public method Ask($p) { #return &$p.Secret(); } #public method Spy($p) { #return &$p.Hidden; }
        #public method Base($p) { &$this.B = $p; &$this.Items.Push($p); &$this.Add(0, 3); &$this.Add(1, $p); }\n",
        0,
    );
    writer.methods(&[0, 1, 2]);
    writer.text +=
        "#class Child : Base { #public method ~Child() { _WriteOut(gone &$this.A); &o2.A++; }\n";
    writer.methods(&[1]);
    writer.text += "#class Other { #public property Next = o0; #public property B = 2; #public property A = 3; #public property Hidden = 6;
        #public method Other($p, $q) { &$this.A = $p + $q; } #public method Get($at) { #return $at * 2; } #public method Size() { #return 11; }\n";
    writer.methods(&[0, 1, 2]);
    writer.write(
        "&o0.Create(Base, 4); &twin.Create(Base, 5); &o0.Ask(o0); &o0.Spy(o0); &o1.Create(Child, ''); &o2.Create(Other, '1,2'); &plain.Create(Plain, ''); &plain.Add(0, 1); &plain.Add(1, x);
        &l.Create(List, ''); &l.Push(&o0); &l.Push(2); &l.Push(0.25); &l.Push(7); &sub.Create(Mine, ''); &m.Create(Map, ''); &m.Set(1, 2); &m.Set(ab, 3);
        _SetParam(Rate, 2); _SetParam(p1, 0.5); ?d = $a + 1;
        #procedure Work($p, $q) { <locals> <statement> <statement> <statement> }
        <locals> $p = 3; $q = 1;
        count(4) {\n",
        0,
    );
    for _ in 0..12 {
        writer.write("<statement>\n", 0);
    }
    writer.write("#protect { :Work(<value>, <operand>); }\n#protect { <show> }\n}", 0);
    writer.text
}
