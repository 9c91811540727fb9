//! Tests of the commands, the library and the manual. They are one program, since each is linked apart.
#![allow(clippy::unwrap_used, reason = "the helpers of tests may stop as tests do")]

mod angles;
mod averages;
mod commands;
mod common;
mod control_under_noise;
mod ensembles;
mod error_kinds;
mod layers;
mod library;
mod manual;
mod noise;
mod nothing_lost;
mod point_types;
mod published;
mod released;
mod seasons_and_totals;
mod snapshots;
