// Runs a server callback, and shows its answer, without Dash's renderer. That wakes every component
// of the page at each step, which costs more than the simulation when a slider moves.
// The callback must have one store as its input, and answer with `dash.html` components only.
(function (kd) {
  "use strict";

  /** @typedef {{type: string, props: Record<string, any>}} Component */

  /** @type {Map<string, object>} */
  const newest = new Map();
  /** @type {WeakMap<Element, Record<string, any>>} */
  const given = new WeakMap();

  /** @param {string} store */
  const heldIn = (store) => window.dash_component_api.getLayout(store).props.data;

  /** @type {(element: HTMLElement, name: string, value: any) => void} */
  function put(element, name, value) {
    const attribute = name === "className" ? "class" : name;
    if (value === null || value === false) element.removeAttribute(attribute);
    // The content security policy may forbid a style attribute.
    else if (name === "style") Object.assign(element.style, value);
    else element.setAttribute(attribute, value);
  }

  /**
   * What is there is reused where it can be, so that it keeps the focus and its drawn chart.
   * @type {(child: Component | string | number, old?: ChildNode) => ChildNode}
   */
  function nodeFor(child, old) {
    if (typeof child !== "object") {
      const isSame = old instanceof Text && old.data === String(child);
      return isSame ? old : document.createTextNode(String(child));
    }
    const [tag, { children, ...props }] = [child.type.toLowerCase(), child.props];
    const isReused = old instanceof HTMLElement && old.localName === tag && given.has(old);
    const element = isReused ? old : document.createElement(tag);
    const before = given.get(element) ?? {};
    for (const name of Object.keys({ ...before, ...props })) {
      if (props[name] !== before[name]) put(element, name, props[name] ?? null);
    }
    given.set(element, props);
    // A chart's children are its card's: see cards.js.
    if (!("data-chart" in props)) fill(element, children);
    return element;
  }

  /** @type {(parent: Element, content: any) => void} */
  function fill(parent, content) {
    const old = Array.from(parent.childNodes);
    const children = [content ?? []].flat().filter((child) => child !== null);
    children.forEach((child, n) => {
      const node = nodeFor(child, old[n]);
      if (!old[n]) parent.append(node);
      else if (node !== old[n]) old[n].replaceWith(node);
    });
    old.slice(children.length).forEach((node) => node.remove());
  }

  /**
   * Gives `data` to the callback of the store `input`, whose outputs are the store `answer` and
   * then the children of `parts`. `states` are the page's stores that it reads. Fills the parts,
   * and at once hands the answer to `onAnswer`. Does neither if the request fails, a newer one has
   * been made, or the parts have left the page.
   * @param {{input: string, answer: string, parts?: string[], states?: string[]}} callback
   * @param {unknown} data
   * @param {(answer: any) => void} onAnswer
   */
  async function call({ input, answer, parts = [], states = [] }, data, onAnswer) {
    const places = parts.flatMap((id) => document.getElementById(id) ?? []);
    const outputs = [
      { id: answer, property: "data" },
      ...parts.map((id) => ({ id, property: "children" })),
    ];
    const names = outputs.map(({ id, property }) => `${id}.${property}`).join("...");
    const body = {
      output: parts.length ? `..${names}..` : names,
      outputs: parts.length ? outputs : outputs[0],
      inputs: [{ id: input, property: "data", value: data }],
      changedPropIds: [`${input}.data`],
      state: states.map((id) => ({ id, property: "data", value: heldIn(id) })),
    };
    newest.set(input, body);
    // working.js tells the visitor of a failure.
    const reply = await fetch(`${kd.site.prefix}_dash-update-component`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    }).catch(() => null);
    if (reply?.status !== 200) return;
    const { response = {}, sideUpdate = {} } = await reply.json();
    if (newest.get(input) !== body || !places.every((place) => place.isConnected)) return;
    // A refusal comes this way.
    for (const [id, props] of Object.entries(sideUpdate)) {
      window.dash_clientside.set_props(id, props);
    }
    for (const place of places) if (place.id in response) fill(place, response[place.id].children);
    if (answer in response) onAnswer(response[answer].data);
  }

  /** @type {typeof call} */
  const callDirectly = (...request) => kd.working.during(call(...request));

  kd.direct = { call: callDirectly };
})((window.kenyadash ??= {}));
