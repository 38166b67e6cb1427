//! What a binding to another language needs beyond the public API.
