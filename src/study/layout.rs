//! The panes, and how they are arranged in the window.

use serde::{Deserialize, Serialize};

use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Pane {
    Phase,
    Basins,
    Cobweb,
    Space,
    Time,
    Multipliers,
    Bifurcation,
    Lyapunov,
    Plane,
    Gains,
    Points,
    Design,
}

impl Pane {
    pub const ALL: [Self; 12] = [
        Self::Phase,
        Self::Basins,
        Self::Cobweb,
        Self::Space,
        Self::Time,
        Self::Multipliers,
        Self::Bifurcation,
        Self::Lyapunov,
        Self::Plane,
        Self::Gains,
        Self::Points,
        Self::Design,
    ];

    /// Its name in files and commands, its title, and what it shows.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Phase => [
                "phase",
                "Phase portrait",
                "Where the orbit ends up, and its first steps. Click to set the start; shift-click to add one.",
            ],
            Self::Basins => [
                "basins",
                "Basins",
                "Each start is coloured by the attractor that it reaches. Click to set the start.",
            ],
            Self::Cobweb => [
                "cobweb",
                "Cobweb",
                "The graph of the map, with the orbit stepping between it and the diagonal. Click to set the start.",
            ],
            Self::Space => [
                "space",
                "3-D portrait",
                "The attractor in three variables; nearer parts are stronger. Drag to turn it.",
            ],
            Self::Time => [
                "time",
                "Time series",
                "Each variable, step by step from the start. Drag to move along; scroll to zoom.",
            ],
            Self::Multipliers => [
                "multipliers",
                "Multipliers",
                "The eigenvalues at each fixed point. A point is stable when all of its own lie inside the circle.",
            ],
            Self::Bifurcation => [
                "bifurcation",
                "Bifurcation diagram",
                "The values that a variable settles on as one parameter changes. Drag to set the parameter; scroll to zoom.",
            ],
            Self::Lyapunov => [
                "lyapunov",
                "Lyapunov exponents",
                "How fast nearby orbits part. Above zero is chaos, zero an invariant curve, and below zero a point or cycle.",
            ],
            Self::Plane => [
                "plane",
                "Parameter plane",
                "What the orbit does as two parameters change. Drag to set both.",
            ],
            Self::Gains => [
                "gains",
                "Gain plane",
                "The gains that hold the target: brighter ones are faster. Drag to set them.",
            ],
            Self::Points => [
                "points",
                "Fixed points",
                "The fixed points and cycles at the present values, and the bifurcations along the sweep.",
            ],
            Self::Design => [
                "design",
                "Control design",
                "The system linearised at the target, and the four methods side by side.",
            ],
        }
    }

    pub fn key(self) -> &'static str {
        self.words()[0]
    }

    pub fn title(self) -> &'static str {
        self.words()[1]
    }

    /// Its title where there is little room.
    pub fn short_title(self) -> &'static str {
        match self {
            Self::Phase => "Phase",
            Self::Space => "3-D",
            Self::Bifurcation => "Diagram",
            Self::Lyapunov => "Exponents",
            Self::Plane => "Plane",
            Self::Gains => "Gains",
            Self::Design => "Design",
            _ => self.title(),
        }
    }

    /// Whether it has anything to show for `model`.
    pub fn applies_to(self, model: &Model) -> bool {
        match self {
            Self::Cobweb => model.dimension() == 1 && !model.map.forced,
            Self::Space => model.variables.len() >= 3,
            Self::Bifurcation | Self::Lyapunov => !model.parameters.is_empty(),
            _ => true,
        }
    }

    pub fn help(self) -> &'static str {
        self.words()[2]
    }

    /// Whether it is a plot, as opposed to a page of tables.
    pub fn is_figure(self) -> bool {
        !matches!(self, Self::Points | Self::Design)
    }
}

/// A part of the window: a group of tabs, or smaller parts in a row or a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layout {
    /// Its size beside its neighbours.
    pub share: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tabs: Vec<Pane>,
    /// The tab in front, if not the first.
    pub front: Option<Pane>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub row: Vec<Self>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub column: Vec<Self>,
}

impl Default for Layout {
    fn default() -> Self {
        Self { share: 1.0, tabs: Vec::new(), front: None, row: Vec::new(), column: Vec::new() }
    }
}

impl Layout {
    pub fn standard(model: &Model) -> Self {
        let tabs = |share, tabs: &[Pane]| Self { share, tabs: tabs.to_vec(), ..Self::default() };
        let column = |share, column| Self { share, column, ..Self::default() };
        let mut portraits = vec![Pane::Cobweb, Pane::Phase, Pane::Space, Pane::Basins];
        portraits.retain(|pane| pane.applies_to(model));
        let left = vec![tabs(0.55, &portraits), tabs(0.45, &[Pane::Time, Pane::Multipliers])];
        let right = vec![
            tabs(0.65, &[Pane::Bifurcation, Pane::Plane]),
            tabs(0.35, &[Pane::Gains, Pane::Points, Pane::Design]),
        ];
        Self { row: vec![column(0.44, left), column(0.56, right)], ..Self::default() }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        self.row.iter().chain(&self.column)
    }

    pub fn panes(&self) -> Vec<Pane> {
        self.tabs.iter().copied().chain(self.parts().flat_map(Self::panes)).collect()
    }

    /// The panes in front.
    pub fn visible(&self) -> Vec<Pane> {
        self.front
            .or(self.tabs.first().copied())
            .into_iter()
            .chain(self.parts().flat_map(Self::visible))
            .collect()
    }

    /// Brings `pane` to the front, adding it to the first group of tabs if it is nowhere.
    pub fn show(&mut self, pane: Pane) {
        let present = self.panes().contains(&pane);
        let mut parts = self.row.iter_mut().chain(&mut self.column);
        if let Some(part) = parts.find(|part| !present || part.panes().contains(&pane)) {
            return part.show(pane);
        }
        self.tabs.extend((!present).then_some(pane));
        self.front = (self.tabs[0] != pane).then_some(pane);
    }

    /// Whether each part is of one kind, has a size, and shows one of its own tabs.
    pub(super) fn is_sound(&self) -> bool {
        let kinds =
            [self.tabs.len(), self.row.len(), self.column.len()].iter().filter(|&&count| count > 0).count();
        let front = self.front.is_none_or(|pane| self.tabs.contains(&pane));
        kinds == 1 && front && (1e-6..1e6).contains(&self.share) && self.parts().all(Self::is_sound)
    }
}
