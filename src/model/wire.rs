//! A wire as it is drawn: a length on a layer, or a resistance and a capacitance.

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Rc {
    pub r_ohm: f64,
    pub c_ff: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wire {
    /// `layer` indexes the technology's layers.
    Routed {
        length_um: f64,
        layer: usize,
    },
    Lumped(Rc),
}

impl Wire {
    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Routed { length_um, layer } => Self::Routed { length_um: length_um * factor, layer },
            Self::Lumped(rc) => Self::Lumped(Rc { r_ohm: rc.r_ohm * factor, c_ff: rc.c_ff * factor }),
        }
    }

    /// The two end to end, if they are of one kind: on the same layer, or both R and C in the same ratio.
    pub fn joined(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Routed { length_um: a, layer }, Self::Routed { length_um: b, layer: other }) if layer == other => {
                Some(Self::Routed { length_um: a + b, layer })
            }
            (Self::Lumped(a), Self::Lumped(b))
                if (a.r_ohm * b.c_ff - b.r_ohm * a.c_ff).abs() <= 1e-12 * a.r_ohm * b.c_ff =>
            {
                Some(Self::Lumped(Rc { r_ohm: a.r_ohm + b.r_ohm, c_ff: a.c_ff + b.c_ff }))
            }
            _ => None,
        }
    }

    /// Its length, or for a wire given as R and C, a number that grows in step with one.
    pub fn extent(self) -> f64 {
        match self {
            Self::Routed { length_um, .. } => length_um,
            Self::Lumped(rc) => rc.r_ohm + rc.c_ff,
        }
    }

    pub fn length_um(self) -> Option<f64> {
        match self {
            Self::Routed { length_um, .. } => Some(length_um),
            Self::Lumped(_) => None,
        }
    }

    pub fn layer(self) -> Option<usize> {
        match self {
            Self::Routed { layer, .. } => Some(layer),
            Self::Lumped(_) => None,
        }
    }
}
