import type { VNode } from "preact";

/** The first cell of each row names it. A table too wide for the panel scrolls, also by keyboard. */
export function Table({ title, head, rows }: { title: string; head?: string[]; rows: string[][] }): VNode {
  return (
    <div class="table" tabIndex={head && 0}>
      <table>
        <caption>{title}</caption>
        {head && (
          <thead>
            <tr>
              {head.map((cell, k) => (
                <th key={k} scope="col">
                  {cell}
                </th>
              ))}
            </tr>
          </thead>
        )}
        <tbody>
          {rows.map(([name, ...cells], row) => (
            <tr key={row}>
              <th scope="row">{name}</th>
              {cells.map((cell, k) => (
                <td key={k}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
