//! A wire as it is drawn: a length on a layer, or a resistance and a capacitance.

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Rc {
    pub r_ohm: f64,
    pub c_ff: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Wire {
    /// `layer` indexes the technology's layers.
    Routed {
        length_um: f64,
        layer: usize,
        /// Without one, it has its layer's.
        width_um: Option<f64>,
    },
    Lumped(Rc),
}

impl Wire {
    pub fn routed(length_um: f64, layer: usize) -> Self {
        Self::Routed { length_um, layer, width_um: None }
    }

    /// A wire that is given as R and C stays as it is.
    pub fn with_length(self, length_um: f64) -> Self {
        match self {
            Self::Routed { layer, width_um, .. } => Self::Routed { length_um, layer, width_um },
            lumped @ Self::Lumped(_) => lumped,
        }
    }

    pub fn width_um(self) -> Option<f64> {
        if let Self::Routed { width_um, .. } = self { width_um } else { None }
    }

    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Routed { length_um, .. } => self.with_length(length_um * factor),
            Self::Lumped(rc) => {
                Self::Lumped(Rc { r_ohm: rc.r_ohm * factor, c_ff: rc.c_ff * factor })
            }
        }
    }

    /// The two end to end, if they are of one kind: on the same layer and as wide, or both R and C
    /// in the same ratio.
    pub fn joined(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Routed { length_um: a, .. }, Self::Routed { length_um: b, .. })
                if self.with_length(b) == other =>
            {
                Some(self.with_length(a + b))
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
