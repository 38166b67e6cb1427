import { byId } from "./dom";
import { keep, recall } from "./storage";

/** The page follows the system, unless the button has chosen the other theme. */
export function setUpTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const chosen = recall("theme");
  if (chosen === "light" || chosen === "dark") dataset.theme = chosen;
  byId("theme").addEventListener("click", () => {
    const [usual, other] = system.matches ? ["dark", "light"] : ["light", "dark"];
    if ((dataset.theme ?? usual) === usual) dataset.theme = other;
    else delete dataset.theme;
    keep("theme", dataset.theme ?? null);
  });
}
