"use strict";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();

/** The extender of every chart: the server sends the data, and this gives it the page's look. */
function styleChart() {
  const config = this.cfg.config;
  const lines = config.data.datasets;
  const end = Math.max(0, ...lines[0].data.map((point) => point.x)) || Date.now();
  const minute = 60_000;
  for (const line of lines) {
    const tone = colour(line.tone);
    line.data = line.data.map((point) => ({ x: (point.x - end) / minute, y: point.y }));
    Object.assign(line, { borderColor: tone, backgroundColor: tone + "22", borderWidth: 2, pointRadius: 0, fill: true, cubicInterpolationMode: "monotone" });
  }
  const ticks = { color: colour("soft"), font: { size: 11, family: getComputedStyle(document.body).fontFamily } };
  const clock = (minutes) => new Date(end + minutes * minute).toLocaleTimeString([], { hourCycle: "h23" });
  config.options = {
    animation: false,
    maintainAspectRatio: false,
    interaction: { intersect: false, mode: "index" },
    plugins: {
      legend: { align: "end", labels: { ...ticks, boxWidth: 10, boxHeight: 0, padding: 6 } },
      tooltip: { callbacks: { title: (items) => clock(items[0].parsed.x) } },
    },
    scales: {
      x: {
        type: "linear", min: -15, max: 0, grid: { display: false }, border: { color: colour("rule") },
        ticks: { ...ticks, stepSize: 5, maxRotation: 0, callback: (minutes) => (minutes ? `−${-minutes} min` : "now") },
      },
      y: { min: 0, suggestedMax: 1, grid: { color: colour("rule") }, border: { display: false }, ticks: { ...ticks, maxTicksLimit: 3 } },
    },
  };
}

function showLocalTimes() {
  for (const time of document.querySelectorAll("time[datetime]")) {
    const moment = new Date(time.dateTime);
    const year = moment.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
    time.textContent = moment.toLocaleString("en-GB", { year, month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", second: "2-digit" });
  }
}

function enableDragging() {
  const common = { cancel: ".inherited, a, button", placeholder: "gap", forcePlaceholderSize: true, tolerance: "pointer" };
  $("body:not(.frozen) #available").sortable({ ...common, connectWith: "#assigned" });
  $("body:not(.frozen) #assigned").sortable({
    ...common,
    update: (event, { item }) => dropFilter([
      { name: "row", value: item.attr("data-row") ?? "" },
      { name: "filter", value: item.attr("data-filter") },
      { name: "before", value: item.next().attr("data-row") ?? "" },
    ]),
  });
}

/** A link from a finding ends in the line's number. */
function goToLine() {
  const source = document.querySelector("textarea.source");
  const line = Number(/^#L(\d+)$/.exec(location.hash)?.[1]);
  if (source && line) {
    const lines = source.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    source.focus();
    source.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
    source.scrollTop = (line - 5) * parseFloat(getComputedStyle(source).lineHeight);
  }
}

/** What scrolls must be within the keyboard's reach. */
function offerScrolling() {
  for (const box of document.querySelectorAll(".card, pre")) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) {
      box.tabIndex = 0;
    }
  }
}

function prepare() {
  offerScrolling();
  showLocalTimes();
  enableDragging();
  const fixed = $(".frozen .editor, .auditor .personal");
  fixed.find("input, textarea").prop("readOnly", true);
  fixed.find("select").prop("disabled", true);
  $(".field-error:not(:empty)").closest("details").prop("open", true);
}

/** The server drops a larger upload before any page could say why. */
function limitUploads() {
  for (const input of document.querySelectorAll("input[type=file]")) {
    input.addEventListener("change", () => input.setCustomValidity(input.files[0]?.size > 1 << 20 ? "The file is larger than 1 MB." : ""));
  }
}

function showTrouble(text) {
  Object.assign(document.getElementById("trouble"), { textContent: text, hidden: !text });
}

document.addEventListener("DOMContentLoaded", () => {
  // Otherwise a button stays dead for half a second, and swallows the Enter of somebody who types fast.
  PrimeFaces.ajax.minLoadAnimation = 0;

  // A row's buttons are made anew when it moves, and the keyboard must stay with it.
  let lastKey;
  document.addEventListener("click", (event) => (lastKey = event.target.closest("[data-key]")?.dataset.key), true);

  // PrimeFaces switches jQuery's global events off, so each request is followed by itself.
  $.ajaxPrefilter((options, original, request) => request.always(() => setTimeout(() => {
    const failed = request.responseXML?.querySelector("error");
    const expired = failed?.textContent.includes("ViewExpired");
    if (request.status === 401 || (expired && document.getElementById("live"))) {
      location.reload();
    } else if (request.status === 403) {
      showTrouble("Nothing was changed: that needs the role admin.");
    } else if (expired) {
      showTrouble("This page is too old, so nothing was changed. Please load it again.");
    } else {
      showTrouble(failed || request.status !== 200 ? "The gateway did not answer as it should. Please try again." : "");
    }
    prepare();
    [...document.querySelectorAll("[data-key]")].find((button) => button.dataset.key === lastKey)?.focus();
    lastKey = undefined;
  })));

  $(".editor details.more").filter((index, more) => $(more).prevAll(".parameter").length < 2).prop("open", true);
  $("#menu").on("click", (event) => (event.currentTarget.ariaExpanded = event.currentTarget.ariaExpanded === "false"));
  addEventListener("resize", offerScrolling);
  // Somebody who has tried a provider in another tab comes back to its answer.
  document.addEventListener("visibilitychange", () => document.hidden || document.querySelector("button.look")?.click());
  $("select[data-value]").each((index, select) => void (select.value = select.dataset.value));
  prepare();
  limitUploads();
  goToLine();
});
