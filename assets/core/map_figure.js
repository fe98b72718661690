// Lays a county map out at a given size, as a Plotly figure.
// Counties are filled traces, one for each colour: geo traces cannot be hatched, and redraw slowly.
(function (kd) {
  "use strict";

  // Counties too small to see or pick get a disc outside the country, at these degrees.
  const DISCS = { Vihiga: [34.35, -1.95], Nairobi: [35.55, -2.75], Mombasa: [40.95, -3.75] };
  const DISC_DEGREES = 0.42;
  const LABEL_SIZE = 11;

  function projection(area) {
    const { west, east, south, north } = kd.outlines;
    const perDegree = Math.min(
      (area.right - area.left) / (east - west),
      (area.bottom - area.top) / (north - south),
    );
    const x = (longitude) =>
      (area.left + area.right) / 2 + (longitude - (west + east) / 2) * perDegree;
    const y = (latitude) =>
      (area.top + area.bottom) / 2 - (latitude - (south + north) / 2) * perDegree;
    return { x, y, perDegree };
  }

  function disc([x, y]) {
    const angles = Array.from({ length: 41 }, (_, n) => (n * Math.PI) / 20);
    return angles.map((angle) => [
      x + DISC_DEGREES * Math.cos(angle),
      y + DISC_DEGREES * Math.sin(angle),
    ]);
  }

  function path(rings, project) {
    const [x, y] = [[], []];
    for (const ring of rings) {
      for (const point of ring) {
        x.push(project.x(point[0]));
        y.push(project.y(point[1]));
      }
      x.push(null);
      y.push(null);
    }
    return { x, y };
  }

  function drawCounties(sheet, map, counties, project) {
    const zoom = sheet.zoom;
    const lineOn = (colour) => ({
      color: kd.mapKey.inkOn(colour) === "#ffffff" ? "#c9d6e2" : kd.mapKey.BORDER,
      width: 0.7 * zoom,
    });
    function fill(chosen, keyOf, styleOf) {
      for (const key of new Set(chosen.map(keyOf))) {
        const shapes = chosen
          .filter((county) => keyOf(county) === key)
          .flatMap((county) => county.shapes);
        sheet.add({ ...path(shapes, project), fill: "toself", ...styleOf(key) });
      }
    }
    fill(
      counties,
      (county) => county.colour,
      (fillcolor) => ({ fillcolor, line: lineOn(fillcolor) }),
    );
    for (const [shape, names] of [
      [kd.mapKey.HATCHED, Object.keys(map.weak).filter((name) => !map.poor.includes(name))],
      [kd.mapKey.CROSSED, map.poor],
      [kd.mapKey.DOTTED, map.unclear],
      [
        kd.mapKey.DOTTED,
        Object.keys(map.underOne).filter((name) => kd.description.isUnderOne(map, name)),
      ],
    ]) {
      const marked = counties.filter((county) => names.includes(county.name));
      fill(
        marked,
        (county) => kd.mapKey.inkOn(county.colour),
        (ink) => kd.mapKey.patterned(shape, ink, zoom),
      );
    }
    const leaders = counties
      .filter((county) => county.disc)
      .map(({ centre, disc: [x, y] }) => {
        const share = DISC_DEGREES / Math.hypot(centre.x - x, centre.y - y);
        return [
          [centre.x, centre.y],
          [x + share * (centre.x - x), y + share * (centre.y - y)],
        ];
      });
    const chosen = counties
      .filter((county) => map.highlight.includes(county.name))
      .flatMap((county) => county.shapes);
    // A white edge keeps these lines visible over the darkest colours.
    for (const [rings, width] of [
      [leaders, 0.9],
      [chosen, 2],
    ]) {
      sheet.add({ ...path(rings, project), line: { color: "#fff", width: (width + 1.4) * zoom } });
      sheet.add({ ...path(rings, project), line: { color: "#000", width: width * zoom } });
    }
  }

  function mapLabel(value, scale) {
    if (scale.unit === "ratio") return kd.format.number(value, scale);
    return kd.format.brief(value, scale);
  }

  // Colour is never the only cue: a county shows its value where that fits, or else its direction.
  function labelCounties(sheet, map, counties, project) {
    const arrows = [];
    for (const { name, value, colour, centre, disc: at } of counties) {
      const [x, y] = [project.x(at?.[0] ?? centre.x), project.y(at?.[1] ?? centre.y)];
      const radius = (at ? DISC_DEGREES : centre.radius) * project.perDegree;
      if (at)
        sheet.write(name, x, y + radius + 9 * sheet.zoom, { size: LABEL_SIZE, align: "centre" });
      if (value === null) continue;
      const star = map.borrowed.includes(name) ? "*" : "";
      const [label, ink] = [mapLabel(value, map.scale) + star, kd.mapKey.inkOn(colour)];
      const size = Math.min(
        LABEL_SIZE,
        (LABEL_SIZE * 1.85 * radius) / sheet.measure(label, LABEL_SIZE, 700),
      );
      if (at || (size >= 9.5 && radius > 7 * sheet.zoom)) {
        if (kd.description.remarkOn(map, name)) {
          // A plain patch, because a pattern makes figures hard to read.
          const [width, height] = [sheet.measure(label, size, 700) + 2, 1.1 * size * sheet.zoom];
          sheet.box(x - width / 2, y - height / 2, width, height, { fillcolor: colour });
        }
        sheet.write(label, x, y, { size, colour: ink, align: "centre", weight: 700 });
      } else if (star) {
        const style = { size: 15, colour: ink, align: "centre", weight: 700 };
        sheet.write(star, x, y + 4 * sheet.zoom, style);
      } else if (
        map.scale.centre !== null &&
        colour !== neutralColour(map.scale) &&
        !map.unclear.includes(name)
      ) {
        arrows.push({
          x,
          y,
          ink,
          symbol: value >= map.scale.centre ? "triangle-up" : "triangle-down",
        });
      }
    }
    const column = (name) => arrows.map((arrow) => arrow[name]);
    const marker = {
      symbol: column("symbol"),
      color: column("ink"),
      size: 5.5 * sheet.zoom,
      line: { width: 0 },
    };
    if (arrows.length) sheet.add({ x: column("x"), y: column("y"), mode: "markers", marker });
  }

  const neutralColour = (scale) =>
    scale.edges.includes(scale.centre) ? null : kd.mapKey.colourOf(scale, scale.centre);

  function tipAt(map, counties, project, point) {
    const longitude = (point.x - project.x(0)) / project.perDegree;
    const latitude = (project.y(0) - point.y) / project.perDegree;
    const county = counties.find(({ shapes }) => kd.outlines.contains(shapes, longitude, latitude));
    if (!county) return null;
    const value = kd.format.number(county.value, map.scale) || "no estimate";
    const row = {
      colour: county.colour,
      name: map.label,
      value,
      detail: kd.format.interval(county, map.scale),
    };
    const remark = kd.description.remarkOn(map, county.name);
    return {
      title: county.name,
      rows: [row],
      remark,
      county: county.name,
      outline: path(county.shapes, project),
    };
  }

  function mapFigure(map, size) {
    const sheet = new kd.Sheet(size);
    const counties = kd.outlines.counties.map((county) => {
      const [value, at] = [kd.description.placeValue(map, county.name), DISCS[county.name]];
      const shapes = at ? [...county.rings, disc(at)] : county.rings;
      return {
        ...county,
        ...value,
        shapes,
        disc: at,
        colour: kd.mapKey.colourOf(map.scale, value.value),
      };
    });
    // Kenya is taller than it is wide, so a wide figure has its words beside the map.
    const isBeside = sheet.height ? sheet.width > 1.25 * sheet.height : sheet.width > 820;
    if (isBeside) sheet.height ??= 600;
    const right = isBeside ? 0.4 * sheet.width : sheet.right;

    kd.caption.writeHeading(sheet, map, right);
    kd.mapKey.write(sheet, map, counties, right);
    const room = isBeside ? 0 : Math.min(1.24 * sheet.width, 1.7 * sheet.tallest);
    const footerTop = kd.caption.writeFooter(sheet, map, room, right);
    const project = projection(
      isBeside
        ? {
            left: right + 16 * sheet.zoom,
            right: sheet.right,
            top: sheet.margin,
            bottom: sheet.height - sheet.margin,
          }
        : { left: sheet.left + 2, right: sheet.right - 2, top: sheet.top, bottom: footerTop },
    );
    drawCounties(sheet, map, counties, project);
    labelCounties(sheet, map, counties, project);

    function pointOf(name) {
      const { centre, disc: at } = counties.find((county) => county.name === name);
      return { x: project.x(at?.[0] ?? centre.x), y: project.y(at?.[1] ?? centre.y) };
    }
    return {
      figure: sheet.figure(),
      words: sheet.texts,
      tipAt: (point) => tipAt(map, counties, project, point),
      pointOf,
    };
  }

  kd.mapFigure = mapFigure;
})((window.kenyadash ??= {}));
