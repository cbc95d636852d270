package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.PercentCoding;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.Tag;
import java.nio.charset.Charset;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Encrypts the actions of a page's forms, and seals the fields of those whose fields will be checked. */
final class Forms {
    private final PageLinks links;
    private final PageText text;
    private FormSeal seal = new FormSeal();
    private @Nullable LinkSealer sealer;
    private boolean open;
    private boolean posts;
    private boolean checked;

    Forms(PageLinks links, PageText text) {
        this.links = links;
        this.text = text;
    }

    /** A browser ignores a form within a form. */
    void begin(Tag form) {
        if (open || form.has("method", "dialog")) {
            return;
        }
        open = true;
        posts = form.has("method", "post");
        int index = form.find("action");
        String written = form.written(index);
        String action = action(text.attribute(written), text.charsetOf(written), posts);
        if (action != null && index < 0) {
            form.add("action", action);
        } else if (action != null) {
            form.set(index, action);
        }
    }

    /** A form that is sent by GET replaces the query of its action. */
    private @Nullable String action(String reference, Charset charset, boolean post) {
        PageLinks.Target target = links.action(reference, charset);
        if (target == null) {
            return links.rewrite(reference, charset);
        }
        String query = post ? target.url().query() : null;
        if (open && target.policy().protectsQuery()) {
            sealer = target.sealer();
            checked |= !post || target.policy().verifiesBody();
            seal.allowAction(FormSeal.action(target.url().path(), LinkSyntax.pairs(query), target.policy()));
        }
        return target.link(query);
    }

    void field(Tag field) {
        boolean post = field.find("formmethod") < 0 ? posts || !open : field.has("formmethod", "post");
        text.rewrite(field, "formaction", (reference, charset) -> action(reference, charset, post));
        if (sealer == null && !open) {
            return;
        }
        checked |= !post;
        String name = value(field, "name");
        if (field.name().equals("input") && field.has("type", "hidden") && !name.equalsIgnoreCase("_charset_")) {
            seal.allowValue(name, value(field, "value"));
        } else if (field.has("type", "image")) {
            Stream.of("x", "y").forEach(axis -> seal.allowAnyValue(name.isEmpty() ? axis : name + "." + axis));
        } else {
            Stream.of(name, value(field, "dirname"))
                    .filter(given -> !given.isEmpty())
                    .forEach(seal::allowAnyValue);
        }
    }

    /** As the gateway will read it in the request. */
    private String value(Tag field, String attribute) {
        String written = field.written(field.find(attribute));
        return PercentCoding.text(text.attribute(written).getBytes(text.charsetOf(written)));
    }

    /** The markup that ends the form. */
    String end() {
        String markup = sealer != null && checked
                ? "<input type=\"hidden\" name=\"" + LinkSyntax.FORM + "\" value=\"" + sealer.sealForm(seal.bytes())
                        + "\"/>"
                : "";
        seal = new FormSeal();
        sealer = null;
        open = false;
        checked = false;
        return markup;
    }
}
