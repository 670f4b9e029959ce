//! Clusters and shared disks: signals, launchers, streams, access rights and faulty file systems.

#![cfg(target_os = "linux")]

mod access;
mod file_systems;
mod launchers;
mod signals;
mod streams;
