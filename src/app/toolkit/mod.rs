//! What the views are built from: the theme, widgets, painting, and the state of panels and toasts.

pub(super) mod paint;
pub(super) mod panels;
pub(super) mod pointer_order;
pub(super) mod theme;
pub(super) mod toasts;
pub(super) mod widgets;
