//! Static timing analysis (STA): Liberty, Verilog, SPEF and SDC, and a block's timer, its repair
//! and its exports.
//!
//! The public items serve this workspace, and are not stable. The stable interface is the crate
//! `ule`.

pub mod block;
mod clock_network;
mod constant_propagation;
pub mod formats;
pub mod library;
pub mod netlist;
