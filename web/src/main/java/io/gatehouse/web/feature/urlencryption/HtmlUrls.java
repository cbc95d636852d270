package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.markup.CssScanner;
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlScanner;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.Tag;
import io.gatehouse.markup.UrlAttributes;
import io.gatehouse.markup.UrlLists;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;

/** Encrypts the URLs of an HTML page. */
final class HtmlUrls implements HtmlHandler {
    /** Larger tags, which hold inline images, pass unchanged. */
    private static final int MAX_TAG = 1 << 20;

    private static final int MAX_NESTING = 3;

    private final PageLinks links;
    private final PageText text;
    private final Forms forms;
    private final int nesting;

    private HtmlUrls(PageLinks links, PageText text, int nesting) {
        this.links = links;
        this.text = text;
        this.forms = new Forms(links, text);
        this.nesting = nesting;
    }

    static OutputStream open(PageLinks links, PageText text, boolean xml, OutputStream out) {
        return new HtmlScanner(new HtmlUrls(links, text, 0), xml, MAX_TAG, out);
    }

    @Override
    public void startTag(Tag tag) {
        UrlAttributes.rewrite(tag, links, text);
        switch (tag.name()) {
            case "base" -> text.rewrite(tag, "href", links::setBase);
            case "meta" -> meta(tag);
            case "form" -> forms.begin(tag);
            case "input", "button", "select", "textarea" -> forms.field(tag);
            case "iframe" -> text.rewrite(tag, "srcdoc", (page, charset) -> nesting < MAX_NESTING ? inner(page) : null);
            case "link" -> link(tag);
            default -> {}
        }
    }

    private void link(Tag tag) {
        String rel = tag.written(tag.find("rel")).toLowerCase(Locale.ROOT);
        boolean hashedSheet = tag.find("integrity") >= 0 && (rel.contains("stylesheet") || tag.has("as", "style"));
        boolean manifest = rel.contains("manifest") && tag.find("crossorigin") < 0;
        if (!(hashedSheet || manifest) || !links.isCovered(text.attribute(tag.written(tag.find("href"))))) {
            return;
        }
        if (manifest) {
            // A browser would ask for it without cookies, and so without the session that its link may need.
            tag.add("crossorigin", "use-credentials");
        } else {
            // The style sheet's own URLs are encrypted, so its hash no longer holds.
            text.rewrite(tag, "integrity", (hash, charset) -> "");
        }
    }

    private void meta(Tag tag) {
        if (tag.find("charset") >= 0) {
            text.declare("charset=" + tag.written(tag.find("charset")));
        } else if (tag.has("http-equiv", "content-type")) {
            text.declare(tag.written(tag.find("content")));
        } else if (tag.has("http-equiv", "refresh")) {
            text.rewrite(tag, "content", (value, charset) -> UrlLists.refresh(value, links, charset));
        }
    }

    private String inner(String page) {
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        HtmlUrls handler = new HtmlUrls(links.forInnerPage(), new PageText("charset=utf-8"), nesting + 1);
        try (HtmlScanner scanner = new HtmlScanner(handler, false, MAX_TAG, result)) {
            scanner.write(page.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return result.toString(UTF_8);
    }

    @Override
    public void endTag(Tag tag) {
        if (tag.name().equals("form")) {
            tag.insertBefore(forms.end());
        }
    }

    @Override
    public String atEnd() {
        return forms.end();
    }

    @Override
    public OutputStream style(OutputStream out) {
        return new CssScanner(links, text, out);
    }
}
