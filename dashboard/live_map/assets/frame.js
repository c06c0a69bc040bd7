/* The map's frame in the dashboard's page: how high it is, and the full screen. */
(function () {
  "use strict";
  const LEAST_HEIGHT = 300, FOOT = 10;
  const page = window.parent.document, root = page.documentElement;

  /* page.css gives this height to the maps that fill the window, and to the panel beside them. */
  function measure() {
    const first = page.querySelector('[class*="st-key-map-filling"]');
    const scroller = page.querySelector('[data-testid="stMain"]');
    if (!first || !scroller) return;
    const top = first.getBoundingClientRect().top + scroller.scrollTop;
    root.style.setProperty("--map-height", Math.floor(Math.max(LEAST_HEIGHT, root.clientHeight - top - FOOT)) + "px");
  }

  /* A browser goes to full screen only in answer to a click, so the server cannot ask for it. */
  function clicked({ target }) {
    if (target.closest(".st-key-enter-full-screen button")) root.requestFullscreen?.().catch(() => {});
    if (target.closest(".st-key-leave-full-screen button") && page.fullscreenElement) page.exitFullscreen();
  }
  function changed() {
    if (!page.fullscreenElement) page.querySelector(".st-key-leave-full-screen button")?.click();
  }

  /* The width and height that the page's buttons cover, at the top right of this frame. */
  function coveredCorner() {
    const tools = page.querySelector(".st-key-map-tools")?.getBoundingClientRect(), own = frameElement.getBoundingClientRect();
    const over = tools && tools.left < own.right && tools.bottom > own.top && tools.top < own.top + 20;
    return over ? [own.right - tools.left, tools.bottom - own.top] : [0, 0];
  }

  function join() {
    const style = "html, body { margin: 0; overflow: hidden } #map_div { height: 100vh !important }";
    document.body.append(Object.assign(document.createElement("style"), { textContent: style }));
    const observer = new window.parent.ResizeObserver(() => window.parent.requestAnimationFrame(measure));
    for (const part of page.querySelectorAll('[data-testid="stMain"], [data-testid="stMainBlockContainer"]')) observer.observe(part);
    page.addEventListener("click", clicked, true);
    page.addEventListener("fullscreenchange", changed);
    addEventListener("pagehide", () => {
      observer.disconnect();
      page.removeEventListener("click", clicked, true);
      page.removeEventListener("fullscreenchange", changed);
    });
    measure();
    /* streamlit-folium drops any plan that comes while its scripts load. Saying "ready" again fetches the latest. */
    const ready = { isStreamlitMessage: true, type: "streamlit:componentReady", apiVersion: 1 };
    window.parent.postMessage(ready, location.origin);
  }

  window.CareReachFrame = { join, coveredCorner };
})();
