// Every page works without this script. It only saves clicks, and keeps what was typed when a form is refused.
"use strict";

const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

function problem(text) {
  return Object.assign(document.createElement("p"), { className: "card problem", textContent: text });
}

async function send(form, submitter) {
  const fields = new FormData(form, submitter);
  const body = form.enctype === "multipart/form-data" ? fields : new URLSearchParams(fields);
  const headers = { "X-Requested-With": "console" };
  const response = await fetch(form.getAttribute("action"), { method: "POST", body, headers });
  if (response.status === 204) return location.assign(response.headers.get("Location"));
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
  if (form.method !== "post" || "answersWithPage" in form.dataset) return;
  event.preventDefault();
  if (form.ariaBusy === "true" || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  document.querySelector(".problem[data-refusal]")?.remove();
  const refusal = await send(form, event.submitter).catch(() => problem(document.body.dataset.offline));
  if (!refusal) return;
  form.ariaBusy = "false";
  refusal.dataset.refusal = "";
  form.before(refusal);
  refusal.scrollIntoView({ block: "nearest" });
});

addEventListener("pageshow", () => document.querySelectorAll("form").forEach((form) => (form.ariaBusy = "false")));

for (const select of document.querySelectorAll("form[data-live] select")) {
  select.addEventListener("change", () => select.form.requestSubmit());
}

for (const input of document.querySelectorAll(".drop input")) {
  input.addEventListener("change", () => {
    input.parentElement.querySelector("output").value = [...input.files].map((file) => file.name).join(", ");
  });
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
