// Tables sort by a click on a heading, and long ones can be searched.
for (const listing of document.querySelectorAll(".listing")) {
  const body = listing.querySelector("tbody"), rows = [...body.rows], heads = [...listing.querySelectorAll("th")];
  const search = listing.querySelector("input"), more = listing.querySelector("button");
  let most = Number(listing.dataset.shown);
  const show = () => {
    const wanted = search ? search.value.trim().toLowerCase() : "";
    const found = [...body.rows].filter(row => row.textContent.toLowerCase().includes(wanted));
    const shown = new Set(found.slice(0, most));
    for (const row of rows) row.hidden = !shown.has(row);
    if (more) more.hidden = found.length <= most;
  };
  heads.forEach((head, column) => {
    const isNumber = head.classList.contains("n");
    const key = row => isNumber ? parseFloat(row.cells[column].dataset.key) : row.cells[column].textContent;
    const sort = () => {
      const order = head.getAttribute("aria-sort"), rising = order ? order === "descending" : !isNumber;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", rising ? "ascending" : "descending");
      const sign = rising ? 1 : -1;
      // A cell with no number goes last, either way.
      const compare = isNumber ? (a, b) => isNaN(a) - isNaN(b) || sign * (a - b)
        : (a, b) => sign * a.localeCompare(b, document.documentElement.lang, { numeric: true });
      body.append(...[...rows].sort((a, b) => compare(key(a), key(b))));
      show();
    };
    Object.assign(head, { tabIndex: 0, onclick: sort, onkeydown: event => event.key === "Enter" && sort() });
  });
  if (search) Object.assign(search, { hidden: false, oninput: show });
  if (more) more.onclick = () => { most = Infinity; show(); };
  show();
}
