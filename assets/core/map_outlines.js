// The counties' outlines, fetched once, in degrees. On the equator these need no projection.
(function (kd) {
  "use strict";

  const SEARCH_STEPS = 12;

  function contains(rings, x, y) {
    let inside = false;
    for (const ring of rings) {
      for (let n = 1; n < ring.length; n++) {
        const [[x0, y0], [x1, y1]] = [ring[n - 1], ring[n]];
        if (y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)) inside = !inside;
      }
    }
    return inside;
  }

  function bounds(rings) {
    const box = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
    for (const [x, y] of rings.flat()) {
      [box.west, box.east] = [Math.min(box.west, x), Math.max(box.east, x)];
      [box.south, box.north] = [Math.min(box.south, y), Math.max(box.north, y)];
    }
    return box;
  }

  function squaredDistanceToEdge(rings, x, y) {
    let least = Infinity;
    for (const ring of rings) {
      for (let n = 1; n < ring.length; n++) {
        const [x0, y0] = [ring[n - 1][0], ring[n - 1][1]];
        const [dx, dy] = [ring[n][0] - x0, ring[n][1] - y0];
        const along = Math.min(
          Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0),
          1,
        );
        least = Math.min(least, (x0 + along * dx - x) ** 2 + (y0 + along * dy - y) ** 2);
      }
    }
    return least;
  }

  // The point with most room for a label. A centroid can lie outside a curved county.
  function roomiest(rings) {
    const { west, east, south, north } = bounds(rings);
    let best = { x: (west + east) / 2, y: (south + north) / 2, radius: 0 };
    for (let column = 1; column < SEARCH_STEPS; column++) {
      for (let row = 1; row < SEARCH_STEPS; row++) {
        const x = west + ((east - west) * column) / SEARCH_STEPS;
        const y = south + ((north - south) * row) / SEARCH_STEPS;
        const radius = contains(rings, x, y) ? Math.sqrt(squaredDistanceToEdge(rings, x, y)) : 0;
        if (radius > best.radius) best = { x, y, radius };
      }
    }
    return best;
  }

  function read({ features }) {
    const counties = features.map(({ id, geometry }) => {
      const rings =
        geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat();
      return { name: id, rings, centre: roomiest(rings) };
    });
    return { counties, ...bounds(counties.flatMap((county) => county.rings)) };
  }

  let loading = null;

  function load() {
    loading ??= fetch(kd.site.boundaries)
      .then((response) => response.json())
      .then((collection) => Object.assign(kd.outlines, read(collection)))
      .catch((error) => {
        loading = null;
        throw error;
      });
    return loading;
  }

  kd.outlines = { load, contains };
})((window.kenyadash ??= {}));
