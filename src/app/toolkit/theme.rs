//! The window's colours, sizes and fonts, in one place.

use std::sync::Arc;

use egui::{Color32, CornerRadius, FontData, FontDefinitions, FontFamily, Stroke, TextStyle, vec2};

use super::paint::{STRONG, colour, font_id};
use crate::figure::colours::Palette;
use crate::figure::fonts;
use crate::figure::scene::Font;

/// The spacing scale.
pub(in crate::app) const TIGHT: f32 = 4.0;
pub(in crate::app) const GAP: f32 = 8.0;
pub(in crate::app) const PADDING: f32 = 12.0;
/// The height of a control, and of a card's heading.
pub(in crate::app) const ROW: f32 = 24.0;
pub(in crate::app) const TABLE_ROW: f32 = 17.0;
/// The height of the two lines under a picture.
pub(in crate::app) const READOUT: f32 = 36.0;
pub(in crate::app) const CARD_RADIUS: u8 = 8;
const CONTROL_RADIUS: u8 = 5;

pub(in crate::app) struct Theme {
    pub palette: Palette,
    pub backdrop: Color32,
    /// Controls at rest, under the pointer, and pressed.
    pub control: [Color32; 3],
    pub accent: Color32,
    pub on_accent: Color32,
    /// The fill of what is switched on.
    pub chosen: Color32,
    /// The colour of the ring with which a lesson points at a control.
    pub pointer: Color32,
    pub warning: Color32,
    pub error: Color32,
    /// The fill behind the text of an error.
    pub alarm: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

impl Theme {
    const DARK: Self = Self {
        palette: Palette::DARK,
        backdrop: rgb(0x121419),
        control: [rgb(0x2c313b), rgb(0x39404d), rgb(0x454d5d)],
        accent: rgb(0x2f6db5),
        on_accent: rgb(0xffffff),
        chosen: rgb(0x2b4c73),
        pointer: rgb(0xffd866),
        warning: rgb(0xf0c674),
        error: rgb(0xff8a80),
        alarm: rgb(0xa8322a),
    };

    const LIGHT: Self = Self {
        palette: Palette::LIGHT,
        backdrop: rgb(0xe9ecf1),
        control: [rgb(0xebeef3), rgb(0xdde2ea), rgb(0xcfd6e1)],
        accent: rgb(0x1668c4),
        on_accent: rgb(0xffffff),
        chosen: rgb(0xcde1f9),
        pointer: rgb(0xb3246b),
        warning: rgb(0x8f5e00),
        error: rgb(0xc42b1c),
        alarm: rgb(0xc42b1c),
    };

    pub fn of(ui: &egui::Ui) -> &'static Self {
        if ui.visuals().dark_mode { &Self::DARK } else { &Self::LIGHT }
    }

    pub fn card(&self) -> Color32 {
        colour(self.palette.background)
    }

    pub fn text(&self) -> Color32 {
        colour(self.palette.text)
    }

    pub fn muted(&self) -> Color32 {
        colour(self.palette.muted)
    }

    fn style(&self, style: &mut egui::Style) {
        let regular = |size: f32| font_id(Font { size, is_strong: false });
        style.text_styles = [
            (TextStyle::Small, font_id(Font::LABEL)),
            (TextStyle::Body, regular(13.0)),
            (TextStyle::Button, regular(13.0)),
            (TextStyle::Monospace, regular(13.0)),
            (TextStyle::Heading, font_id(Font::TITLE)),
        ]
        .into();
        style.interaction.selectable_labels = false;
        let spacing = &mut style.spacing;
        (spacing.item_spacing, spacing.button_padding, spacing.interact_size.y) =
            (vec2(GAP, TIGHT), vec2(GAP, TIGHT), ROW);
        // Scroll bars are always visible, so that hidden content is noticed.
        spacing.scroll = egui::style::ScrollStyle::thin();
        (spacing.slider_rail_height, spacing.tooltip_width) = (TIGHT, 340.0);
        (spacing.menu_margin, spacing.window_margin) = (GAP.into(), (2.0 * GAP).into());
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (self.backdrop, self.card(), self.backdrop);
        (visuals.warn_fg_color, visuals.error_fg_color, visuals.weak_text_color) =
            (self.warning, self.error, Some(self.muted()));
        (visuals.window_corner_radius, visuals.menu_corner_radius) = (CARD_RADIUS.into(), CARD_RADIUS.into());
        visuals.window_stroke = Stroke::new(1.0, self.control[1]);
        visuals.selection.bg_fill = self.chosen;
        visuals.selection.stroke = Stroke::new(1.0, self.text());
        visuals.handle_shape = egui::style::HandleShape::Circle;
        // A blinking cursor would keep an idle window busy.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        let [rest, hovered, pressed] = self.control;
        for (state, fill) in [
            (&mut widgets.noninteractive, rest),
            (&mut widgets.inactive, rest),
            (&mut widgets.hovered, hovered),
            (&mut widgets.active, pressed),
            (&mut widgets.open, hovered),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.bg_stroke, state.expansion) = (fill, fill, Stroke::NONE, 0.0);
            (state.fg_stroke, state.corner_radius) =
                (Stroke::new(1.5, self.text()), CornerRadius::same(CONTROL_RADIUS));
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, rest);
    }
}

pub(in crate::app) fn install(context: &egui::Context) {
    let mut definitions = FontDefinitions::empty();
    for (name, bytes) in [("regular", fonts::REGULAR), (STRONG, fonts::STRONG), ("symbols", fonts::SYMBOLS)] {
        definitions.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, first) in [
        (FontFamily::Proportional, "regular"),
        (FontFamily::Monospace, "regular"),
        (FontFamily::Name(STRONG.into()), STRONG),
    ] {
        definitions.families.insert(family, vec![first.to_owned(), "symbols".to_owned()]);
    }
    context.set_fonts(definitions);
    context.style_mut_of(egui::Theme::Dark, |style| Theme::DARK.style(style));
    context.style_mut_of(egui::Theme::Light, |style| Theme::LIGHT.style(style));
}

/// For a window that the processor draws, as in most virtual machines, where each frame of a fade is costly.
pub(in crate::app) fn turn_fades_off(context: &egui::Context) {
    context.all_styles_mut(|style| style.animation_time = 0.0);
}
