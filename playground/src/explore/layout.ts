// Lays a story map out. It is a worker, because a large map can take seconds.

import { Graph, layout } from "@dagrejs/dagre";
import type { StoryMap } from "../engine/protocol";

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are the centre. */
export interface Box extends Size {
  x: number;
  y: number;
}

export interface Sketch {
  places: (Size & Pick<StoryMap["places"][number], "room">)[];
  arrows: (Size & Pick<StoryMap["arrows"][number], "from" | "to">)[];
}

export interface Layout extends Size {
  places: Box[];
  rooms: [string, Box][];
  arrows: (Box & { points: { x: number; y: number }[] })[];
}

/** dagre keeps room to the right of a place for an arrow back to it, but does not join that to the place. */
function loop(place: Box, { width, height }: Size): Layout["arrows"][number] {
  const [side, y] = [place.x + place.width / 2, place.y];
  const points = [{ x: side, y: y - 8 }, { x: side + 20, y: y - 14 }, { x: side + 20, y: y + 14 }, { x: side + 8, y: y + 10 }, { x: side, y: y + 8 }];
  return { x: side + 24 + width / 2, y, width, height, points };
}

function layOut({ places, arrows }: Sketch, hasRooms: boolean): Layout {
  const graph = new Graph({ compound: hasRooms, multigraph: true });
  graph.setGraph({ nodesep: 28, edgesep: 14, ranksep: 34, marginx: 16, marginy: 16 });
  const rooms = hasRooms ? [...new Set(places.flatMap(({ room }) => room ?? []))] : [];
  rooms.forEach((_, index) => graph.setNode(`room ${index}`, {}));
  places.forEach(({ width, height, room }, index) => {
    graph.setNode(`${index}`, { width, height });
    if (hasRooms && room !== null) graph.setParent(`${index}`, `room ${rooms.indexOf(room)}`);
  });
  arrows.forEach(({ from, to, width, height }, index) => graph.setEdge(`${from}`, `${to}`, { width, height, labelpos: "c" }, `${index}`));
  layout(graph);
  const { width, height } = graph.graph() as Size;
  return {
    width,
    height,
    places: places.map((_, index) => graph.node(`${index}`) as Box),
    rooms: rooms.map((name, index) => [name, graph.node(`room ${index}`) as Box]),
    arrows: arrows.map(({ from, to, ...label }, index) =>
      from === to ? loop(graph.node(`${from}`) as Box, label) : (graph.edge(`${from}`, `${to}`, `${index}`) as Layout["arrows"][number]),
    ),
  };
}

onmessage = ({ data }: MessageEvent<Sketch>) => {
  try {
    postMessage(layOut(data, true));
  } catch {
    // dagre fails on some graphs with clusters.
    postMessage(layOut(data, false));
  }
};
