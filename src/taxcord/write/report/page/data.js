// What data.py wrote into the page.

export const DATA = JSON.parse(document.getElementById("data").textContent);
