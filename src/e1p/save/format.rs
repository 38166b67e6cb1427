//! A saved game as it stands in JSON. `docs/quests-saves.md` describes it.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "eli-saved-game";
pub const VERSION: u64 = 1;

/// What is read first, to tell a file of another kind or version from a damaged one.
#[derive(Deserialize)]
pub struct Header {
    pub format: Option<String>,
    pub version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub struct Save {
    pub format: String,
    pub version: u64,
    pub game: String,
    pub world: World,
    /// Outermost first; none if the game is over.
    pub calls: Vec<Call>,
    pub conversation: Option<String>,
    /// The world as that conversation began, if it has changed since.
    pub opening: Option<World>,
    pub stop: Option<Stop>,
    pub chance: String,
    pub signals: Vec<Option<String>>,
    pub names: Names,
}

/// All that the game defined, by kind.
pub type Names = BTreeMap<String, BTreeSet<String>>;

#[derive(Serialize, Deserialize, PartialEq)]
pub struct World {
    pub flags: BTreeMap<String, Value>,
    /// The elements that are not 0 or empty.
    pub arrays: BTreeMap<String, BTreeMap<i64, Value>>,
    pub external: BTreeMap<String, Value>,
    pub objects: BTreeMap<String, Object>,
    pub lists: BTreeMap<String, List>,
    pub disabled: Vec<String>,
    pub room: Option<String>,
    pub timer: i64,
    pub reactions: Vec<(Due, Reaction)>,
    pub kept: Vec<Kept>,
    pub phrase: String,
    pub choice_info: String,
    pub is_unshown: bool,
    pub choices: Vec<Choice>,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(untagged, expecting = "expected an integer, a string, a constant or a reference")]
pub enum Value {
    Integer(i64),
    String(String),
    Constant {
        constant: String,
    },
    Object {
        object: String,
    },
    List {
        list: String,
    },
    Flag {
        flag: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        index: Option<i64>,
    },
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Object {
    pub attributes: Vec<(String, Value)>,
    /// Each one's phrase; `None` is the built-in `Display`.
    pub methods: BTreeMap<String, Option<String>>,
    /// What its block defined, to tell a member that the author has added from one that play has deleted.
    pub declared: BTreeSet<String>,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct List {
    pub elements: Vec<Value>,
    pub pointer: usize,
}

#[derive(Serialize, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Due {
    Event(String),
    Timer(i64),
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Reaction {
    pub set_by: Place,
    pub this: Option<String>,
    pub values: Vec<Value>,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Kept {
    pub solve: Place,
    pub answer: i64,
    pub until: Due,
}

#[derive(Serialize, Deserialize, PartialEq)]
pub struct Choice {
    pub text: String,
    pub number: Value,
    pub offered_by: Place,
}

#[derive(Serialize, Deserialize)]
pub struct Stop {
    pub at: Place,
    pub conversation: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Call {
    pub at: Place,
    /// Digests of some of its routine's statements.
    pub sample: Vec<u32>,
    pub values: Vec<Value>,
    pub this: Option<String>,
    pub candidate: Option<String>,
    /// What it has yet to get to, in order.
    pub objects: Vec<String>,
    pub reactions: Vec<Reaction>,
    pub leaves: bool,
}

/// A point in the game's text, told in a way that outlasts edits around it.
#[derive(Serialize, Deserialize, PartialEq, Clone)]
pub struct Place {
    #[serde(rename = "in")]
    pub routine: String,
    /// Its words, without the contents of its strings.
    pub statement: String,
    /// What it is doing, and which of the statement's such steps that is.
    pub step: String,
    pub part: usize,
    /// Which of the routine's places that are alike in all that it is, and how many there are.
    pub nth: usize,
    pub of: usize,
    /// A digest of its whole text, for most with that of the statement before.
    pub digest: u32,
}
