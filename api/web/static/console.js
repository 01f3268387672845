// Every page works without this script. It only saves clicks, and keeps what was typed when a form is refused.
"use strict";

const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

function problem(text) {
  return Object.assign(document.createElement("p"), { className: "card problem", textContent: text });
}

// What is typed outlives a change of language or a sign-in that has run out. It stays in this tab, and is used once.
const typedIn = (form) => [...form.elements].filter((field) => field.name && /^(text|date|select|checkbox|search)/.test(field.type));
const here = () => location.pathname + location.search;
const tabs = new BroadcastChannel("sign-out");

function keepTyped() {
  const forms = [...document.querySelectorAll("main form")];
  const typed = forms.map((form) => typedIn(form).map((field) => [field.name, field.value, field.checked]));
  sessionStorage.setItem("typed", JSON.stringify({ path: location.pathname, typed }));
}

function restoreTyped() {
  const kept = JSON.parse(sessionStorage.getItem("typed"));
  if (!kept || location.pathname === "/sign-in") return;
  sessionStorage.removeItem("typed");
  if (kept.path !== location.pathname) return;
  document.querySelectorAll("main form").forEach((form, index) => {
    typedIn(form).forEach((field, at) => {
      const [name, value, checked] = kept.typed[index]?.[at] ?? [];
      if (name !== field.name) return;
      if (field.value !== value) field.closest("details")?.setAttribute("open", "");
      Object.assign(field, { value, checked });
    });
  });
}

function goOn(form, address) {
  if (form.getAttribute("action") === "/sign-out") tabs.postMessage("");
  else if (address.startsWith("/sign-in?")) {
    keepTyped();
    address = `/sign-in?next=${encodeURIComponent(here())}`;
  }
  location.assign(address);
}

function isConfirmed(form, submitter) {
  const { confirm: question = form.dataset.confirm, unlessEmpty } = submitter?.dataset ?? {};
  return !question || (unlessEmpty && !form.elements[unlessEmpty]?.value.trim()) || confirm(question);
}

async function send(form, submitter) {
  if (form.getAttribute("action") === "/sign-out") {
    // This tab may be from an earlier sign-in.
    form.elements.csrf.value = (await fetch("/do").then(parsed)).querySelector("[name=csrf]").value;
  }
  const fields = new FormData(form, submitter);
  const body = form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields);
  const headers = { "X-Requested-With": "console" };
  const response = await fetch(form.getAttribute("action"), { method: "POST", body, headers });
  if (response.status === 204) return goOn(form, response.headers.get("Location"));
  if (response.headers.has("Content-Disposition")) await save(response);
  else {
    const page = await parsed(response);
    const answer = response.ok && page.querySelector("[data-answer]");
    if (!answer) return page.querySelector(".problem") ?? problem(response.statusText);
    document.querySelector("[data-answer]").replaceWith(answer);
    if ("recorded" in answer.dataset) form.remove();
  }
  form.ariaBusy = "false";
  return null;
}

async function save(response) {
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''").pop());
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: name }).click();
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  if (form.ariaBusy === "true" || !isConfirmed(form, event.submitter)) return;
  form.ariaBusy = "true";
  document.querySelector(".problem[data-refusal]")?.remove();
  const refusal = await send(form, event.submitter).catch(async () => problem((await form.whyUnsent?.()) ?? document.body.dataset.offline));
  if (!refusal) return;
  form.ariaBusy = "false";
  refusal.dataset.refusal = "";
  form.before(refusal);
  refusal.scrollIntoView({ block: "nearest" });
});

addEventListener("pageshow", () => {
  document.querySelectorAll("form").forEach((form) => (form.ariaBusy = "false"));
  document.querySelectorAll("form[data-live]").forEach((form) => form.reset()); // Back would leave the later choice
  restoreTyped();
});
history.replaceState(null, ""); // so that coming back to an answer sends no file again
tabs.onmessage = () => location.replace("/sign-in");
document.querySelectorAll(".languages a").forEach((link) => link.addEventListener("click", keepTyped));
for (const button of document.querySelectorAll("[data-back]")) {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
}

for (const select of document.querySelectorAll("form[data-live] select")) {
  select.addEventListener("change", () => select.form.requestSubmit());
}

for (const row of [...document.querySelectorAll(".tall .marked")].slice(0, 1)) {
  const list = row.closest(".tall");
  list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

for (const panel of document.querySelectorAll("[data-load]")) {
  fetch(panel.dataset.load)
    .then(parsed)
    .then((page) => page.querySelector("[data-brief], .problem p"), () => problem(document.body.dataset.offline))
    .then((brief) => brief && panel.replaceChildren(brief));
}
