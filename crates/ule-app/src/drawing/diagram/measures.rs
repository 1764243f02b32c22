//! The sizes of a circuit drawing's parts.

/// In the drawing's own units.
pub(super) type Spot = (i32, i32);

pub(super) const ROW: i32 = 124;
pub(super) const GATE_ZONE: i32 = 136;
/// Half of a symbol's height.
pub(super) const HALF: f64 = 21.0;
/// From a gate's middle to the ring by which its output is joined to another gate.
pub(super) const TO_HANDLE: f64 = 34.0;

pub(super) fn row_y(row: usize) -> i32 {
    ROW * row as i32 + 48
}

/// From a gate's middle.
pub(super) fn pin_offset(pin: usize, pins: usize) -> i32 {
    let pitch = (24.0 / (pins.max(2) - 1) as f64).min(18.0);
    (pitch * (pin as f64 - (pins - 1) as f64 / 2.0)).round() as i32
}
