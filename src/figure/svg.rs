//! Shapes as SVG, and that SVG as PNG.

use std::fmt::{self, Write as _};
use std::sync::Arc;

use base64::Engine as _;
use quick_xml::escape::escape;
use resvg::{tiny_skia, usvg};

use super::colours::{Colour, ramp};
use super::fonts;
use super::page::{Page, SMALLEST_TYPE};
use super::scene::{Anchor, Area, Picture, Place, Shape};
use crate::files::Fault;

/// A larger PNG would take gigabytes to draw.
const MOST_PIXELS: u64 = 200_000_000;

/// The `size` is in a figure's units, and the file states it in millimetres.
pub(super) fn document(title: &str, size @ [width, height]: [f32; 2], page: &Page, shapes: &[Shape]) -> String {
    let [width_mm, height_mm] = size.map(|side| side * page.millimetres_per_unit());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width_mm:.2}mm\" height=\"{height_mm:.2}mm\" viewBox=\"0 0 {width:.2} {height:.2}\" \
         font-family=\"Inter, 'DejaVu Sans', Helvetica, Arial, sans-serif\">\n<title>{}</title>\n",
        plain(title)
    );
    shapes.iter().try_for_each(|shape| write_shape(&mut svg, shape)).expect("a string takes all that is written to it");
    svg + "</svg>\n"
}

/// Text that stays text, whatever the user typed.
fn plain(text: &str) -> String {
    escape(text.replace(|symbol: char| symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}'), " "))
        .into_owned()
}

fn hex(Colour([red, green, blue, _]): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn paint(attribute: &str, colour: Colour) -> String {
    let opacity = if colour.0[3] == 255 {
        String::new()
    } else {
        format!(" {attribute}-opacity=\"{:.2}\"", f32::from(colour.0[3]) / 255.0)
    };
    format!("{attribute}=\"{}\"{opacity}", hex(colour))
}

fn bounds(area: Area) -> String {
    format!(
        "x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\"",
        area.left,
        area.top,
        area.width(),
        area.height()
    )
}

fn points(places: &[Place]) -> String {
    places.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

fn write_shape(svg: &mut String, shape: &Shape) -> fmt::Result {
    // Unique within the file, since the file only grows.
    let id = format!("part{}", svg.len());
    match shape {
        Shape::Fill { area, colour } => writeln!(svg, "<rect {} {}/>", bounds(*area), paint("fill", *colour)),
        Shape::Line { places, pen } => {

            let dashes = pen.dashes.map_or(String::new(), |[dash, gap]| format!(" stroke-dasharray=\"{dash} {gap}\""));
            let stroke = paint("stroke", pen.colour);
            writeln!(
                svg,
                "<polyline points=\"{}\" fill=\"none\" {stroke} stroke-width=\"{}\" stroke-linejoin=\"round\"{dashes}/>",
                points(places),
                pen.width
            )
        }
        Shape::Dot { place: [x, y], radius, colour } => {
            writeln!(svg, "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {}/>", paint("fill", *colour))
        }
        Shape::Text { place: [x, y], text, anchor, font, colour } => {
            let turn = if *anchor == Anchor::Upright {
                format!(" transform=\"rotate(-90 {x:.2} {y:.2})\"")
            } else {
                String::new()
            };
            let anchor = ["start", "middle", "end", "middle"][*anchor as usize];
            let weight = if font.is_strong { " font-weight=\"600\"" } else { "" };
            // Editors disagree on `dominant-baseline`, so the baseline is placed here.
            let size = font.size.max(SMALLEST_TYPE);
            let baseline = y + 0.36 * size;
            let style = format!(
                "font-size=\"{size:.1}\"{weight} text-anchor=\"{anchor}\" {}{turn}", paint("fill", *colour)
            );
            writeln!(svg, "<text x=\"{x:.2}\" y=\"{baseline:.2}\" {style}>{}</text>", plain(text))
        }
        Shape::Picture { area, picture } => {
            let data = base64::engine::general_purpose::STANDARD.encode(encode_picture(picture).unwrap_or_default());
            writeln!(
                svg,
                "<image {} preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" xlink:href=\"data:image/png;base64,{data}\"/>",
                bounds(*area)
            )
        }
        Shape::Tiles(tiles) => {
            writeln!(svg, "<g shape-rendering=\"crispEdges\">")?;
            tiles.iter().try_for_each(|&(area, colour)| write_shape(svg, &Shape::Fill { area, colour }))?;
            writeln!(svg, "</g>")
        }
        Shape::Facets(facets) => facets.iter().try_for_each(|(corners, colour)| {
            // The outline closes the seams that smoothing would leave.
            let colour = hex(*colour);
            writeln!(svg, r#"<polygon points="{}" fill="{colour}" stroke="{colour}" stroke-width="0.3" stroke-linejoin="round"/>"#, points(corners))
        }),
        Shape::Segments { ends, colour } => {
            writeln!(svg, "<g {} stroke-width=\"0.8\">", paint("stroke", *colour))?;
            ends.iter().try_for_each(|ends| writeln!(svg, "<path d=\"M{}\"/>", points(ends)))?;
            writeln!(svg, "</g>")
        }
        Shape::Band { spans, colour } => {
            let there = spans.iter().map(|&[x, y, _]| [x, y]);
            let outline: Vec<Place> = there.chain(spans.iter().rev().map(|&[x, _, y]| [x, y])).collect();
            writeln!(svg, "<polygon points=\"{}\" {}/>", points(&outline), paint("fill", *colour))
        }
        Shape::Ramp { area } => {
            write!(svg, "<linearGradient id=\"{id}\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">")?;
            for (step, colour) in ramp().iter().enumerate().step_by(15) {
                write!(svg, "<stop offset=\"{:.3}\" stop-color=\"{}\"/>", step as f32 / 255.0, hex(*colour))?;
            }
            writeln!(svg, "</linearGradient>\n<rect {} fill=\"url(#{id})\"/>", bounds(*area))
        }
        Shape::Clipped { area, shapes } => {
            writeln!(svg, "<clipPath id=\"{id}\"><rect {}/></clipPath>\n<g clip-path=\"url(#{id})\">", bounds(*area))?;
            shapes.iter().try_for_each(|shape| write_shape(svg, shape))?;
            writeln!(svg, "</g>")
        }
    }
}

fn encode_picture(picture: &Picture) -> Option<Vec<u8>> {
    let size = tiny_skia::IntSize::from_wh(picture.side as u32, picture.side as u32)?;
    tiny_skia::Pixmap::from_vec(picture.pixels.iter().flat_map(|pixel| pixel.0).collect(), size)?.encode_png().ok()
}

fn failed(cause: impl fmt::Display) -> Fault {
    Fault::new(format!("the figure cannot be drawn: {cause}"))
}

/// The pixels of an opaque page, row by row, and their width and height. `size` gives those from its size in inches.
pub(super) fn to_pixels(svg: &str, size: impl FnOnce([f32; 2]) -> [u32; 2]) -> Result<(Vec<[u8; 3]>, [u32; 2]), Fault> {
    let mut options = usvg::Options::default();
    for font in [fonts::REGULAR, fonts::STRONG, fonts::SYMBOLS] {
        options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(Arc::new(font)));
    }
    let tree = usvg::Tree::from_str(svg, &options).map_err(failed)?;
    // The SVG's own pixels are 96 to the inch.
    let own = [tree.size().width(), tree.size().height()];
    let [width, height] = size(own.map(|side| side / 96.0));
    if u64::from(width) * u64::from(height) > MOST_PIXELS {
        return Err(failed(format!(
            "{width} × {height} pixels are past the limit of 200 million; lower the resolution"
        )));
    }
    let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("it has no size"))?;
    let scale = tiny_skia::Transform::from_scale(width as f32 / own[0], height as f32 / own[1]);
    resvg::render(&tree, scale, &mut pixmap.as_mut());
    let pixels = pixmap.pixels().iter().map(|pixel| pixel.demultiply());
    Ok((pixels.map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect(), [width, height]))
}

/// The file records its resolution, so that it is placed at the width that the SVG states.
pub(super) fn to_png(svg: &str, dpi: u64) -> Result<Vec<u8>, Fault> {
    let (pixels, [width, height]) = to_pixels(svg, |inches| inches.map(|side| (side * dpi as f32).round() as u32))?;
    let (mut bytes, per_metre) = (Vec::new(), (dpi as f64 / 0.0254).round() as u32);
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels.as_flattened())).map_err(failed)?;
    Ok(bytes)
}
