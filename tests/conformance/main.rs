//! cuebox against other people's files and programs. `docs/testing.md` says what these need.

mod corpus;
mod peers;
mod support;
mod wpt;
