// The Data tab's script. An upload is one parameter of the address, upload.ID=v1.WORD.WORD; see docs/data.md.
(() => {
  "use strict";
  const parameter = (identity) => `upload.${identity}`;
  const query = () => new URLSearchParams(location.search);
  // Other data may not hold the quarter that the forecast was made from.
  const write = (name, value) => window.runrisk.address.change({ [name]: value, forecast_from: "" });

  // ---- Sending files

  function say(text, className) {
    const line = Object.assign(document.createElement("p"), { textContent: text, className });
    document.getElementById("upload-status")?.append(line);
    return line;
  }

  async function send(file, limits) {
    if (file.size > Number(limits.bytes)) {
      return `${file.name} is more than the limit of ${limits.bytes / 2 ** 20} MB; keep only what you need.`;
    }
    if ([...query().keys()].filter((name) => name.startsWith(parameter(""))).length >= Number(limits.files)) {
      return `${file.name} was not added, as a link holds ${limits.files} uploads at most; remove one first.`;
    }
    try {
      const reply = await fetch(`api/v1/uploads?${new URLSearchParams({ name: file.name })}`, {
        method: "POST",
        headers: { "Content-Type": "application/octet-stream" },
        body: file,
      });
      const answer = await reply.json();
      if (!reply.ok) return answer.error;
      write(answer.parameter, query().get(answer.parameter) ?? answer.value);
    } catch {
      return `${file.name} could not be sent. Check that it is a file and that the server is running.`;
    }
  }

  async function sendAll(files) {
    const limits = { ...document.getElementById("drop").dataset };
    document.getElementById("upload-status").replaceChildren();
    for (const file of files) {
      const waiting = say(`Reading ${file.name}…`, "caption");
      const refusal = await send(file, limits);
      waiting.remove();
      if (refusal) say(refusal, "failure");
    }
  }

  document.addEventListener("click", (event) => {
    const removed = event.target.closest("[data-remove]");
    if (removed) {
      write(parameter(removed.dataset.remove), "");
      document.getElementById("choose-files").focus();
    }
    if (!event.target.closest("#choose-files")) return;
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    picker.addEventListener("change", () => sendAll([...picker.files]));
    picker.click();
  });

  // Anywhere on the tab will do: a near miss would otherwise leave the page to open the file.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      const target = document.getElementById("drop");
      if (!target || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      target.classList.toggle("over", kind === "dragover");
      if (kind === "drop") sendAll([...event.dataTransfer.files]);
    });
  }

  // ---- Saying how a file is read

  let inHand; // the card is drawn anew after a choice, and the keyboard should keep its place

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("[data-choice]")) return;
    const identity = target.closest("[data-upload]").dataset.upload;
    const word = [target.dataset.choice, target.value].filter(Boolean).join("-");
    const key = word.split("-")[0];
    const others = query().get(parameter(identity)).split(".").filter((each) => !each.startsWith(`${key}-`));
    const label = CSS.escape(target.getAttribute("aria-label"));
    inHand = `[data-upload="${CSS.escape(identity)}"] [aria-label="${label}"]`;
    write(parameter(identity), [...others, ...(target.value ? [word] : [])].join("."));
  });

  document.addEventListener("pointerdown", () => (inHand = undefined));
  new MutationObserver(() => {
    if (inHand && document.activeElement === document.body) document.querySelector(inHand)?.focus({ preventScroll: true });
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
