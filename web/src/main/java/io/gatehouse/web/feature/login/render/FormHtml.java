package io.gatehouse.web.feature.login.render;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.totp.TotpStep;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A dialog as an HTML form. */
public record FormHtml(Texts texts, boolean htmlInTexts) {
    private static final Map<String, String> INPUT_HINTS = Map.of(
            PasswordStep.USER_FIELD,
            " autocomplete=\"username\" autocapitalize=\"none\" spellcheck=\"false\" required",
            PasswordStep.PASSWORD_FIELD,
            " autocomplete=\"current-password\" required",
            "isiwebnewpw1",
            " autocomplete=\"new-password\" required",
            "isiwebnewpw2",
            " autocomplete=\"new-password\" required",
            TotpStep.CODE_FIELD,
            " autocomplete=\"one-time-code\" autocapitalize=\"none\" spellcheck=\"false\" required");

    /** Browsers keep an address's fragment over redirects, but neither over a form nor over a provider's pages. */
    private static final String KEEPS_FRAGMENT = """
        if (location.hash) {
          const form = document.getElementById('gatehouse-login');
          form.setAttribute('action', form.getAttribute('action') + location.hash);
          for (const link of form.querySelectorAll('a.provider')) link.href += '&isiwebfragment=' + encodeURIComponent(location.hash.slice(1));
        }""";

    /** {@code nonce} is for its scripts. */
    public String of(Dialog dialog, String action, String nonce) {
        Optional<Dialog.Element> focused = dialog.elements().stream()
                .filter(element -> (element.kind() == Dialog.Kind.TEXT || element.kind() == Dialog.Kind.PW_TEXT)
                        && element.value().isEmpty())
                .findFirst();
        boolean failed =
                dialog.elements().stream().anyMatch(element -> element.name().equals("lasterror"));
        StringBuilder html = new StringBuilder("<h1>" + Html.escape(texts.get(dialog.label())) + "</h1>\n");
        html.append("<form id=\"gatehouse-login\" method=\"post\" accept-charset=\"utf-8\" action=\"")
                .append(Html.escape(action))
                .append("\">\n");
        for (Dialog.Element element : dialog.elements()) {
            String extras = focused.equals(Optional.of(element))
                    ? " autofocus" + (failed ? " aria-describedby=\"lasterror\"" : "")
                    : "";
            html.append(element(element, extras, dialog)).append('\n');
        }
        return html + "</form>\n" + Pages.script(nonce, KEEPS_FRAGMENT)
                + (dialog.elements().stream().anyMatch(element -> element.name().equals(Alternatives.PASSKEY_BUTTON))
                        ? Pages.script(nonce, Passkeys.SCRIPT)
                        : "");
    }

    /** Whether the browser is to suggest passkeys where the user name is typed. */
    private static boolean suggestsPasskeys(Dialog dialog) {
        return dialog.elements().stream().anyMatch(element -> element.label().equals("button.passkeyLogin"));
    }

    private String passkeyButton(Dialog.Element element, Dialog dialog) {
        boolean lone = dialog.elements().stream()
                        .filter(other -> other.kind() == Dialog.Kind.SUBMIT)
                        .count()
                == 1;
        return (lone && suggestsPasskeys(dialog)
                        ? "<label for=\"passkey-user\">%s</label>\n<input id=\"passkey-user\" autocomplete=\"username webauthn\">\n"
                                .formatted(texts.html("label.user"))
                        : "")
                + "<div id=\"passkey-failed\" class=\"error\" role=\"alert\" hidden>%s</div>\n<button id=\"passkey\" type=\"submit\"%s formnovalidate data-passkey=\"%s\">%s</button>"
                        .formatted(
                                texts.html("error.passkeyCancelled"),
                                lone ? "" : " class=\"provider\"",
                                Html.escape(element.value()),
                                texts.html(element.label()));
    }

    private String element(Dialog.Element element, String extras, Dialog dialog) {
        String name = Html.escape(element.name());
        String label = Html.escape(texts.get(element.label()));
        String value = Html.escape(element.value());
        return switch (element.kind()) {
            case TEXT, PW_TEXT ->
                "<label for=\"%s\">%s</label>\n<input id=\"%s\" name=\"%s\" %s%s%s>"
                        .formatted(
                                name,
                                label,
                                name,
                                name,
                                element.kind() == Dialog.Kind.TEXT
                                        ? "type=\"text\" value=\"" + value + "\""
                                        : "type=\"password\"",
                                INPUT_HINTS
                                        .getOrDefault(element.name(), "")
                                        .replace(
                                                "username",
                                                suggestsPasskeys(dialog) ? "username webauthn" : "username"),
                                extras);
            case HIDDEN -> "<input type=\"hidden\" name=\"%s\" value=\"%s\">".formatted(name, value);
            case CHECKBOX, RADIO ->
                "<label><input type=\"%s\" name=\"%s\" value=\"%s\"> %s</label>"
                        .formatted(element.kind().name().toLowerCase(Locale.ROOT), name, value, label);
            case ERROR -> "<div id=\"%s\" class=\"error\" role=\"alert\">%s</div>".formatted(name, message(element));
            case INFO -> "<div id=\"%s\" class=\"info\">%s</div>".formatted(name, message(element));
            case IMAGE -> "<img id=\"%s\" alt=\"%s\" src=\"%s\">".formatted(name, label, value);
            case LINK ->
                element.name().startsWith(Alternatives.PROVIDER)
                        ? "<a id=\"%s\" class=\"button provider\" href=\"%s\">%s</a>"
                                .formatted(
                                        name,
                                        value,
                                        Html.escape(texts.get("button.provider").replace("{0}", element.label())))
                        : "<p><a id=\"%s\"%s href=\"%s\">%s</a></p>"
                                .formatted(
                                        name,
                                        dialog.elements().stream()
                                                        .anyMatch(other -> other.kind() == Dialog.Kind.SUBMIT
                                                                || other.name().startsWith(Alternatives.PROVIDER))
                                                ? ""
                                                : " class=\"button\"",
                                        value,
                                        label);
            // A control named "submit" would hide the form's method of that name from scripts.
            case SUBMIT ->
                name.equals(Alternatives.PASSKEY_BUTTON)
                        ? passkeyButton(element, dialog)
                        : "<button type=\"submit\"%s>%s</button>"
                                .formatted(
                                        name.equals("submit") ? "" : " name=\"" + name + "\" value=\"" + value + "\"",
                                        label);
        };
    }

    /** The label may be HTML; the value never is. */
    private String message(Dialog.Element element) {
        String label = texts.get(element.label());
        String value = Html.escape(element.value());
        return (htmlInTexts ? Html.ascii(label) : Html.escape(label))
                .replace("{0}", element.name().matches("secret|codes") ? "<pre>" + value + "</pre>" : value);
    }
}
