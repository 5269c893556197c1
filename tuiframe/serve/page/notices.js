// What the page says for itself: a card over the app, and a short note at the bottom.

const TOAST_TIME = 6000;
const notice = document.getElementById("notice");
const toast = document.getElementById("toast");
let toastTimer;

function offer(button, action) {
  button.hidden = !action;
  button.textContent = action?.label ?? "";
  button.onclick = action?.run ?? null;
}

export function showNotice(tone, title, text, action) {
  notice.classList.remove("delayed");
  notice.dataset.tone = tone;
  notice.querySelector("h1").textContent = title;
  notice.querySelector("p").textContent = text;
  notice.hidden = false;
  const button = notice.querySelector("button");
  offer(button, action);
  button.focus();
}

export function hideNotice() {
  notice.hidden = true;
}

export function showToast(text, action) {
  toast.querySelector("span").textContent = text;
  offer(toast.querySelector("button"), action);
  toast.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(hideToast, TOAST_TIME);
}

export function hideToast() {
  toast.hidden = true;
}
