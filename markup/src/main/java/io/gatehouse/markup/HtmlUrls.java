package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Rewrites the URLs of an HTML page. */
public final class HtmlUrls implements HtmlHandler {
    /** Larger tags, which hold inline images, pass unchanged. */
    private static final int MAX_TAG = 1 << 20;

    private static final int MAX_NESTING = 3;

    /** What becomes of the URLs of one page. */
    public interface Page extends Links {
        /** Is told of each base element. Returns what to write into it. */
        @Nullable
        String setBase(String reference, Charset charset);

        /** For a page within this one, which starts with the same base and may set its own. */
        Page forInnerPage();

        /** Whether the response to this URL is rewritten too. */
        boolean isCovered(String reference);

        /** Sees each tag first, and is left to deal with forms. */
        HtmlHandler elements(PageText text);

        /** Whether the URLs of this tag stay as they are. */
        default boolean leaves(Tag tag) {
            return false;
        }
    }

    private final Page links;
    private final PageText text;
    private final HtmlHandler elements;
    private final int nesting;

    private HtmlUrls(Page links, PageText text, int nesting) {
        this.links = links;
        this.text = text;
        this.elements = links.elements(text);
        this.nesting = nesting;
    }

    public static OutputStream open(Page links, PageText text, boolean xml, OutputStream out) {
        return new HtmlScanner(new HtmlUrls(links, text, 0), xml, MAX_TAG, out);
    }

    @Override
    public void startTag(Tag tag) {
        elements.startTag(tag);
        if (!links.leaves(tag)) {
            UrlAttributes.rewrite(tag, links, text);
        }
        switch (tag.name()) {
            case "base" -> text.rewrite(tag, "href", links::setBase);
            case "meta" -> meta(tag);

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
            // The style sheet's own URLs are rewritten, so its hash no longer holds.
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
        elements.endTag(tag);
    }

    @Override
    public String beforeFirstText(int firstByte) {
        return elements.beforeFirstText(firstByte);
    }

    @Override
    public String atEnd() {
        return elements.atEnd();
    }

    @Override
    public OutputStream style(OutputStream out) {
        return new CssScanner(links, text, out);
    }
}
