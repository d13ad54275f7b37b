// Tells a browser that can't run the modules that it is too old. So this is a classic script, in
// syntax that such a browser can read. The versions are those of docs/deployment.md.

function sayIfTooOld() {
  const hasImportMaps = "supports" in HTMLScriptElement && HTMLScriptElement.supports("importmap")
  if (hasImportMaps && "DecompressionStream" in window) return
  const notice = document.createElement("p")
  notice.setAttribute("role", "alert")
  notice.textContent =
    "This browser is too old for corrcore, which needs Safari 16.4, Chrome or Edge 117, or " +
    "Firefox 121. On an iPhone or iPad, every browser needs iOS 16.4."
  notice.style.cssText =
    "position: relative; z-index: 100; margin: 0; padding: 0.9em; color: #fff; " +
    "background: #a3260f; font: 600 15px/1.4 system-ui, sans-serif"
  document.body.prepend(notice)
  const wrongCause = document.getElementById("blocked")
  if (wrongCause) wrongCause.remove()
}

// Once, since Panel's loader of modules sends this event again.
document.addEventListener("DOMContentLoaded", sayIfTooOld, {once: true})
