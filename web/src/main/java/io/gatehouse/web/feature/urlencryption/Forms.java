package io.gatehouse.web.feature.urlencryption;

import static java.util.Objects.requireNonNullElseGet;

import io.gatehouse.http.PercentCoding;
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.Tag;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Encrypts the actions of a page's forms, and seals the fields of those whose fields will be checked. */
final class Forms implements HtmlHandler {
    /** Of the forms with an id, which a field anywhere on the page may join. */
    private static final int MAX_KEPT_FORMS = 1000;

    private static final int MAX_KEPT_FIELDS = 20_000;

    private static final class Form {
        final FormSeal seal = new FormSeal();

        @Nullable
        LinkSealer sealer;

        boolean posts = true;
        boolean checked;
        boolean begun;

        /** Whether a field has joined it after its end. */
        boolean outdated;
    }

    private final PageLinks links;
    private final PageText text;
    private final Map<String, Form> byId = new LinkedHashMap<>();
    private @Nullable Form open;
    private int keptFields;

    Forms(PageLinks links, PageText text) {
        this.links = links;
        this.text = text;
    }

    @Override
    public void startTag(Tag tag) {
        switch (tag.name()) {
            case "form" -> begin(tag);
            case "input", "button", "select", "textarea" -> field(tag);
            default -> {}
        }
    }

    /** A browser ignores a form within a form. */
    private void begin(Tag tag) {
        if (open != null || tag.has("method", "dialog")) {
            return;
        }
        Form named = withId(tag, "id");
        Form form = named.begun ? new Form() : named;
        open = form;
        form.begun = true;
        form.posts = tag.has("method", "post");
        int index = tag.find("action");
        String written = tag.written(index);
        String action = action(form, text.attribute(written), text.charsetOf(written), form.posts);
        if (action != null && index < 0) {
            tag.add("action", action);
        } else if (action != null) {
            tag.set(index, action);
        }
    }

    private Form withId(Tag tag, String attribute) {
        String id = text.attribute(tag.written(tag.find(attribute)));
        boolean kept =
                !id.isEmpty() && id.length() <= 200 && byId.size() < MAX_KEPT_FORMS && keptFields < MAX_KEPT_FIELDS;
        return kept ? byId.computeIfAbsent(id, any -> new Form()) : byId.getOrDefault(id, new Form());
    }

    /** A form that is sent by GET replaces the query of its action. */
    private @Nullable String action(Form form, String reference, Charset charset, boolean post) {
        PageLinks.Target target = links.action(reference, charset);
        if (target == null) {
            return links.rewrite(reference, charset);
        }
        LinkPolicy policy = target.policy();
        String query = post ? target.url().query() : null;
        if (policy.protectsQuery() || policy.reportOnly()) {
            form.sealer = target.sealer();
            form.checked |= !post || (policy.verifiesBody() && policy.protectsQuery());
            form.seal.allowAction(FormSeal.action(target.url().path(), LinkSyntax.pairs(query), policy));
        }
        return target.link(query);
    }

    private void field(Tag field) {
        Form form = field.find("form") >= 0 ? withId(field, "form") : requireNonNullElseGet(open, Form::new);
        boolean post = field.find("formmethod") < 0 ? form.posts : field.has("formmethod", "post");
        text.rewrite(field, "formaction", (reference, charset) -> action(form, reference, charset, post));
        if (!form.equals(open) && keptFields >= MAX_KEPT_FIELDS) {
            return;
        }
        keptFields++;
        form.checked |= !post;
        form.outdated = true;
        String name = value(field, "name");
        if (field.name().equals("input") && field.has("type", "hidden") && !name.equalsIgnoreCase("_charset_")) {
            form.seal.allowValue(name, value(field, "value"));
        } else if (field.has("type", "image")) {
            Stream.of("x", "y").forEach(axis -> form.seal.allowAnyValue(name.isEmpty() ? axis : name + "." + axis));
        } else {
            Stream.of(name, value(field, "dirname"))
                    .filter(given -> !given.isEmpty())
                    .forEach(form.seal::allowAnyValue);
        }
    }

    /** As the gateway will read it in the request. */
    private String value(Tag field, String attribute) {
        String written = field.written(field.find(attribute));
        return PercentCoding.text(text.attribute(written).getBytes(text.charsetOf(written)));
    }

    @Override
    public void endTag(Tag tag) {
        if (tag.name().equals("form")) {
            tag.insertBefore(endForm());
        } else if (tag.name().equals("body")) {
            tag.insertBefore(atEnd());
        }
    }

    private String endForm() {
        String markup = open == null ? "" : sealField(open, "");
        open = null;
        return markup;
    }

    /** A form that a field has joined later gets a second seal, for all of its fields. */
    @Override
    public String atEnd() {
        StringBuilder markup = new StringBuilder(endForm());
        byId.forEach((id, form) ->
                markup.append(form.outdated ? sealField(form, " form=\"" + PageText.escape(id, '"') + '"') : ""));
        return markup.toString();
    }

    private static String sealField(Form form, String owner) {
        form.outdated = false;
        return form.sealer != null && form.checked
                ? "<input type=\"hidden\" name=\"" + LinkSyntax.FORM + "\" value=\""
                        + form.sealer.sealForm(form.seal.bytes()) + '"' + owner + "/>"
                : "";
    }
}
