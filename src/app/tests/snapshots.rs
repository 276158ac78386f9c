//! Pictures of the main screens, compared with those in `tests/snapshots`. `MFNG_UPDATE_SNAPSHOTS=1` takes them anew.
//!
//! The window's triangles are filled here, so that the pictures depend on no graphics driver.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use egui::epaint::{Primitive, Vertex};
use egui::{Color32, ColorImage, ImageData, Pos2, Rect, TextureId, TexturesDelta, Vec2, pos2, vec2};
use egui_kittest::{Harness, TestRenderer};
use resvg::tiny_skia::{IntSize, Pixmap};

use super::Window;

/// Pictures are kept at this fraction of the window's size, which hides rounding and keeps them small.
const SHRINK: usize = 2;
/// A picture has changed if more pixels than this differ by more than this in a channel.
const MOST_CHANGED_PIXELS: usize = 20;
const TOLERANCE: u8 = 24;

#[derive(Clone, Default)]
struct Textures(Rc<RefCell<HashMap<TextureId, ColorImage>>>);

impl TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        for (id, changes) in std::mem::take(&mut delta.set) {
            for change in changes {
                let ImageData::Color(patch) = &change.image;
                let mut textures = self.0.borrow_mut();
                let (Some([left, top]), Some(whole)) = (change.pos, textures.get_mut(&id)) else {
                    textures.insert(id, ColorImage::clone(patch));
                    continue;
                };
                for (index, pixel) in patch.pixels.iter().enumerate() {
                    whole[(left + index % patch.width(), top + index / patch.width())] = *pixel;
                }
            }
        }
        delta.clear();
    }
}

/// Linear filtering, which the window asks of every texture.
fn interpolated(texture: &ColorImage, uv: [f32; 2]) -> Color32 {
    let [([left, right], across), ([top, bottom], down)] = [0, 1].map(|axis| {
        let place = (uv[axis] * texture.size[axis] as f32 - 0.5).max(0.0);
        ([0, 1].map(|next| (place as usize + next).min(texture.size[axis] - 1)), place.fract())
    });
    let row = |y| texture[(left, y)].lerp_to_gamma(texture[(right, y)], across);
    row(top).lerp_to_gamma(row(bottom), down)
}

fn fill_triangle(canvas: &mut ColorImage, corners: [Vertex; 3], texture: &ColorImage, clip: Rect) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let area = |a: Pos2, b: Pos2, c: Pos2| (b - a).x * (c - a).y - (b - a).y * (c - a).x;
    let bounds = Rect::from_points(&[a, b, c]).intersect(clip);
    for y in bounds.top() as usize..(bounds.bottom().ceil() as usize).min(canvas.height()) {
        for x in bounds.left() as usize..(bounds.right().ceil() as usize).min(canvas.width()) {
            // A little off the centre, so that a pixel on an edge goes to only one of its triangles.
            let point = pos2(x as f32 + 0.503, y as f32 + 0.507);
            let weights = [area(point, b, c), area(a, point, c), area(a, b, point)].map(|part| part / area(a, b, c));
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let mix = |value: &dyn Fn(&Vertex) -> f32| {
                corners.iter().zip(weights).map(|(corner, weight)| weight * value(corner)).sum::<f32>()
            };
            let texel = interpolated(texture, [0, 1].map(|axis| mix(&|corner| corner.uv[axis])));
            let [red, green, blue, alpha] =
                [0, 1, 2, 3].map(|channel| mix(&|corner| corner.color[channel].into()).round() as u8);
            canvas[(x, y)] = canvas[(x, y)].blend(Color32::from_rgba_premultiplied(red, green, blue, alpha) * texel);
        }
    }
}

fn picture(window: &Window, textures: &Textures) -> Pixmap {
    let size = window.0.ctx.content_rect().size();
    let mut canvas =
        ColorImage::filled([size.x as usize, size.y as usize], window.0.ctx.global_style().visuals.panel_fill);
    for clipped in window.0.ctx.tessellate(window.0.output().shapes.clone(), 1.0) {
        let Primitive::Mesh(mesh) = clipped.primitive else { continue };
        for triangle in mesh.triangles() {
            let corners = triangle.map(|index| mesh.vertices[index as usize]);
            fill_triangle(&mut canvas, corners, &textures.0.borrow()[&mesh.texture_id], clipped.clip_rect);
        }
    }
    let [width, height] = canvas.size.map(|side| side / SHRINK);
    let mean = |byte: usize| {
        let [x, y] = [byte / 4 % width, byte / 4 / width].map(|place| SHRINK * place);
        let block =
            (0..SHRINK * SHRINK).map(|index| usize::from(canvas[(x + index % SHRINK, y + index / SHRINK)][byte % 4]));
        if byte % 4 == 3 { 255 } else { (block.sum::<usize>() / SHRINK / SHRINK) as u8 }
    };
    Pixmap::from_vec(
        (0..4 * width * height).map(mean).collect(),
        IntSize::from_wh(width as u32, height as u32).unwrap(),
    )
    .unwrap()
}

fn assert_looks_as_before(name: &str, size: Vec2, theme: egui::Theme, prepare: impl FnOnce(&mut Window)) {
    let textures = Textures::default();
    let mut window = Window::built(Harness::builder().with_size(size).renderer(textures.clone()), None);
    window.0.ctx.set_theme(theme);
    window.set_option("Samples", "0");
    prepare(&mut window);
    window.0.remove_cursor();
    window.wait_until(|window| window.app().derived.is_current());
    window.0.run_steps(20);
    let (taken, path) = (
        picture(&window, &textures),
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png")),
    );
    if std::env::var_os("MFNG_UPDATE_SNAPSHOTS").is_some() {
        return taken.save_png(path).unwrap();
    }
    let known = Pixmap::load_png(&path).unwrap();
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > TOLERANCE);
    let changed = known.data().chunks(4).zip(taken.data().chunks(4)).filter(differs).count();
    if changed > MOST_CHANGED_PIXELS || known.data().len() != taken.data().len() {
        let new = std::env::temp_dir().join(format!("mfng-{name}.png"));
        taken.save_png(&new).unwrap();
        panic!("{changed} pixels of {} differ from {}", new.display(), path.display());
    }
}

#[test]
fn the_first_screen() {
    assert_looks_as_before("first_screen", vec2(1440.0, 900.0), egui::Theme::Dark, |_| {});
}

#[test]
fn a_target_and_equal_cells_in_a_small_light_window() {
    assert_looks_as_before("target", vec2(1100.0, 700.0), egui::Theme::Light, |window| {
        window.click("Bimodal");
        window.pick("Generating measure menu", "Equal cells");
    });
}

#[test]
fn the_landscape() {
    assert_looks_as_before("landscape", vec2(1440.0, 900.0), egui::Theme::Light, |window| {
        window.choose(&["More pictures", "Landscape"]);
        window.landscape();
    });
}

#[test]
fn the_gallery() {
    assert_looks_as_before("gallery", vec2(1100.0, 700.0), egui::Theme::Dark, |window| window.click("Presets"));
}
