// The laboratory's own details, its accounts, and the user's.

import { get, post, put, withKeys } from "../api.js";
import { button, fill, find, markup, showItems, tableRow, toast } from "../dom.js";
import * as format from "../format.js";
import { ask } from "../forms/dialog.js";
import { field } from "../forms/fields.js";
import { MIN_PASSWORD_LENGTH } from "../generated.js";
import { loader } from "../loading.js";
import { letterheadPanel } from "./letterhead.js";
import { addLabHeading, askAs, withChanges } from "./shared.js";

/** @import { Account, Laboratory, Session } from "#api" */

const LAB_PARTS = [
  field("LabDetails.name", "Laboratory's name", { wide: true }),
  field("LabDetails.address", "Address", { wide: true }),
  field("LabDetails.remarks", "Remarks on every certificate", { wide: true }),
  field("LabDetails.footer", "Footer of certificates", { wide: true }),
  field("LabDetails.paper", "Paper"),
  field("LabDetails.units", "Units on certificates", { labels: { si: "SI", us: "US" } }),
  field("LabDetails.separate_checker", "Whoever ran, amended or entered a test may not check it", { wide: true }),
];
const ROLES = {
  viewer: "Viewer: looks and downloads",
  technician: "Technician: also runs, files and amends",
  checker: "Checker: also checks and issues",
  administrator: "Administrator: also changes these settings",
};

/** @returns {import("../app.js").View} */
export function settingsView() {
  const root = markup`
    <section class="stack page">
      <section class="panel stack" id="laboratory">
        <div class="row"><h2 data-text="name"></h2><span class="buttons"></span></div>
        <p data-text="address"></p><p class="muted" data-text="rules"></p>
      </section>
      <section class="panel stack" id="accounts" hidden>
        <div class="row"><h2>Accounts</h2><button type="button">Add an account</button></div>
        <p class="muted" data-text="off"></p>
        <table hidden><thead><tr><th>Name</th><th>Role</th><td></td></tr></thead><tbody></tbody></table>
      </section>
    </section>`;
  addLabHeading(root, "Settings", "settings");
  const letterhead = letterheadPanel(() => reload());
  find(root, "#accounts").before(letterhead.root);
  /** @type {Laboratory | undefined} */
  let lab;

  /** @param {Session} session */
  function editLab(session) {
    const before = lab?.details ?? {};
    askAs(
      session,
      {
        title: "The laboratory",
        detail: "Certificates that have been issued do not change.",
        yes: "Save",
        parts: LAB_PARTS,
        values: before,
      },
      (after, signed) =>
        put(signed("lab/settings"), {
          version: lab?.version,
          details: withChanges(lab?.details ?? {}, before, after),
        }).finally(reload),
    );
  }

  /** @type {(session: Session, account?: Account) => void} */
  function editAccount(session, account) {
    const parts = [
      field("AccountChange.name", "Name", { wide: true }),
      ...(session.has_accounts ? [field("AccountChange.role", "Role", { labels: ROLES, wide: true })] : []),
      field("AccountChange.password", account ? "New password" : "Password", {
        wide: true,
        required: !account,
        hint: `${MIN_PASSWORD_LENGTH} characters or more`,
      }),
      ...(account ? [field("AccountChange.is_active", "May sign in", { wide: true })] : []),
    ];
    const detail = session.has_accounts
      ? "The name stands on certificates. If you correct it, the records keep the earlier one for what was done before."
      : "The first is an administrator's. From then on, everyone must sign in.";
    const values = account ?? { role: session.has_accounts ? "technician" : "administrator" };
    ask({ title: account?.name ?? "Add an account", detail, yes: "Save", parts, values }, async (typed) => {
      const isRenamed = account && typed.name !== account.name;
      const names = isRenamed ? { name: account.name, new_name: typed.name } : {};
      await put("lab/accounts", { ...typed, ...names, is_new: !account }).catch(
        withKeys((key) => key.replace("new_name", "name")),
      );
      if (isRenamed && account.name === session.name) return location.reload();
      if (session.has_accounts) return reload();
      await post("session", { name: typed.name, password: typed.password }, 30000);
      location.reload();
    });
  }

  /** @param {Account} account */
  function revokeStop(account) {
    const question = {
      title: `Revoke Stop from ${account.name}'s browsers?`,
      detail: "They are all signed out. None can stop a rig, even the one at the rig, until someone signs in there.",
      yes: "Revoke",
    };
    ask(question, async () => {
      await put("lab/accounts", { ...account, revoke_stop: true });
      toast(`${account.name}'s browsers can no longer stop a rig.`);
    });
  }

  /** @type {(session: Session, account: Account) => HTMLElement} */
  function buttonsFor(session, account) {
    const buttons = markup`<span class="buttons"></span>`;
    buttons.append(button("Edit", () => editAccount(session, account), { ariaLabel: `Edit ${account.name}` }));
    if (account.is_active && account.role !== "viewer")
      buttons.append(
        button("Revoke Stop", () => revokeStop(account), { ariaLabel: `Revoke Stop from ${account.name}` }),
      );
    return buttons;
  }

  const { reload, refresh } = loader(root, async (session) => {
    lab = /** @type {Laboratory} */ (await get("lab/settings", 30000));
    const { name, address, paper, units, separate_checker } = lab.details;
    const checker = separate_checker ? "The checker must be a second person" : "A tester may check their own test";
    fill(root, {
      name: name || "The laboratory has no name yet",
      address,
      rules: format.joined(format.inWords(paper), units.toUpperCase(), checker),
    });
    showItems(find(root, "#laboratory .buttons"), session.may_administer ? ["Edit the details"] : [], (words) =>
      button(words, () => editLab(session)),
    );
    letterhead.show(session, lab);
    showItems(find(root, ".commands"), session.name ? ["Change my password"] : [], (words) =>
      button(words, changePassword),
    );
    find(root, "#accounts").hidden = !session.may_administer;
    if (!session.may_administer) return;
    const /** @type {Account[]} */ accounts = await get("lab/accounts", 30000);
    fill(root, { off: !accounts.length && "Accounts are off. Each change asks for a name, which nothing verifies." });
    find(root, "#accounts button").onclick = () => editAccount(session);
    find(root, "#accounts table").hidden = !accounts.length;
    showItems(find(root, "#accounts tbody"), accounts, (account) =>
      tableRow([
        account.name,
        format.joined(format.inWords(account.role), !account.is_active && "switched off"),
        buttonsFor(session, account),
      ]),
    );
  });
  return { root, refresh };
}

function changePassword() {
  const parts = [
    field("NewPassword.password", "Present password", { wide: true }),
    field("NewPassword.new_password", "New password", { wide: true }),
  ];
  ask(
    { title: "Change my password", detail: "Your other browsers are signed out.", yes: "Change it", parts },
    (values) => put("session/password", values).then(() => toast("Your password has been changed.")),
  );
}
