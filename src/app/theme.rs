//! Fonts, sizes and the look of widgets. The colours are those of the figures' palettes.

use std::sync::Arc;

use egui::{
    Color32, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, RichText, Stroke, TextStyle,
    Theme, Visuals, vec2,
};

use crate::figure::font::Font;
use crate::figure::typeset::Face;
use crate::figure::{Colour, Palette};

pub const SIDEBAR: f32 = 300.0;
pub const TEXT: f32 = 13.0;
pub const SMALL: f32 = 11.5;
/// The space between the sections of the sidebar and of dialogs.
pub const GAP: f32 = 10.0;

pub fn colour(Colour([r, g, b, a]): Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

pub fn palette(ctx: &egui::Context) -> &'static Palette {
    if ctx.theme() == Theme::Dark { &Palette::DARK } else { &Palette::LIGHT }
}

pub fn bold() -> FontFamily {
    FontFamily::Name("bold".into())
}

pub fn italic() -> FontFamily {
    FontFamily::Name("italic".into())
}

/// The family of typeset formulas.
pub fn serif(face: Face) -> FontFamily {
    FontFamily::Name(if face == Face::Italic { "serif italic" } else { "serif" }.into())
}

pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).family(bold())
}

pub fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).weak()
}

pub fn tinted(text: impl Into<String>, tint: Colour) -> RichText {
    RichText::new(text).color(colour(tint))
}

pub fn bar(palette: &Palette) -> Frame {
    Frame::new().fill(colour(palette.window)).inner_margin(Margin::symmetric(14, 6))
}

pub fn sidebar(palette: &Palette) -> Frame {
    bar(palette).inner_margin(Margin { left: 16, right: 2, top: 4, bottom: 4 })
}

pub fn workspace(palette: &Palette) -> Frame {
    bar(palette).inner_margin(Margin { left: 0, right: 6, top: 0, bottom: 0 })
}

/// A strip across the top of the panes.
pub fn card(palette: &Palette) -> Frame {
    let margin = Margin { left: 8, right: 20, top: 4, bottom: 6 };
    Frame::new()
        .fill(colour(palette.window.mixed(palette.raised, 0.6)))
        .corner_radius(6)
        .inner_margin(Margin::symmetric(12, 8))
        .outer_margin(margin)
}

/// DejaVu is bundled because it tells α from a, and has the subscripts and arrows of the field.
pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::empty();
    let faces = [
        (FontFamily::Proportional, "sans", Font::Sans.bytes()),
        (FontFamily::Monospace, "mono", dejavu::sans_mono::regular()),
        (bold(), "bold", Font::Bold.bytes()),
        (italic(), "italic", Font::Oblique.bytes()),
        (serif(Face::Upright), "serif", Font::Serif.bytes()),
        (serif(Face::Italic), "serif italic", Font::Italic.bytes()),
    ];
    for (family, name, bytes) in faces {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, vec![name.into(), "sans".into()]);
    }
    ctx.set_fonts(fonts);
    for (theme, palette) in [(Theme::Dark, &Palette::DARK), (Theme::Light, &Palette::LIGHT)] {
        ctx.style_mut_of(theme, |style| {
            style.visuals = visuals(palette);
            style.spacing.item_spacing = vec2(7.0, 4.0);
            style.spacing.button_padding = vec2(7.0, 3.0);
            style.spacing.menu_margin = Margin::same(8);
            style.spacing.window_margin = Margin::same(16);
            style.spacing.tooltip_width = 380.0;
            style.interaction.selectable_labels = false;
            style.animation_time = 0.08;
            let plain = FontId::proportional(TEXT);
            style.text_styles.extend([
                (TextStyle::Body, plain.clone()),
                (TextStyle::Button, plain),
                (TextStyle::Small, FontId::proportional(SMALL)),
                (TextStyle::Monospace, FontId::monospace(TEXT)),
                (TextStyle::Heading, FontId::new(16.0, bold())),
            ]);
        });
    }
}

fn visuals(palette: &Palette) -> Visuals {
    let mut visuals = if palette.dark { Visuals::dark() } else { Visuals::light() };
    visuals.panel_fill = colour(palette.window);
    visuals.window_fill = colour(palette.window.mixed(palette.raised, if palette.dark { 0.4 } else { 0.0 }));
    visuals.window_stroke = Stroke::new(1.0, colour(palette.frame));
    visuals.extreme_bg_color = colour(palette.plot);
    visuals.text_edit_bg_color =
        Some(colour(palette.window.mixed(palette.plot, if palette.dark { 0.65 } else { 1.0 })));
    visuals.faint_bg_color = colour(palette.window.mixed(palette.raised, 0.4));
    visuals.weak_text_color = Some(colour(palette.faint));
    visuals.hyperlink_color = colour(palette.accent);
    visuals.warn_fg_color = colour(palette.cursor);
    visuals.error_fg_color = colour(palette.alert);
    visuals.selection.bg_fill = colour(palette.raised.mixed(palette.accent, 0.22));
    visuals.selection.stroke = Stroke::new(1.0, colour(palette.text));
    let widgets = &mut visuals.widgets;
    for (widget, lift) in [
        (&mut widgets.noninteractive, 0.0),
        (&mut widgets.inactive, 0.0),
        (&mut widgets.open, 0.06),
        (&mut widgets.hovered, 0.1),
        (&mut widgets.active, 0.18),
    ] {
        widget.bg_fill = colour(palette.raised.mixed(palette.text, lift));
        widget.weak_bg_fill = widget.bg_fill;
        widget.fg_stroke.color = colour(palette.text);
        widget.corner_radius = 4.into();
        widget.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke.color = colour(palette.frame);
    widgets.hovered.bg_stroke = Stroke::NONE;
    widgets.active.bg_stroke = Stroke::new(1.0, colour(palette.accent));
    visuals
}
