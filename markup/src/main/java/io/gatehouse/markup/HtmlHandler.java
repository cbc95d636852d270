package io.gatehouse.markup;

import java.io.OutputStream;
import java.util.function.Consumer;

/** What an {@link HtmlScanner} tells of a page. Whatever the handler does not change goes out byte for byte. */
public interface HtmlHandler {
    void startTag(Tag tag);

    default void endTag(Tag tag) {}

    /** ASCII markup to put before the page's first text that is not white space. */
    default String beforeFirstText(int firstByte) {
        return "";
    }

    /** ASCII markup to put at the end of a page, unless that ends inside a tag, a comment or a script. */
    default String atEnd() {
        return "";
    }

    /** The way for the content of a style element. */
    default OutputStream style(OutputStream out) {
        return out;
    }

    /** This handler, with one more that sees each start tag after it. */
    default HtmlHandler andOnStart(Consumer<Tag> more) {
        HtmlHandler first = this;
        return new HtmlHandler() {
            @Override
            public void startTag(Tag tag) {
                first.startTag(tag);
                more.accept(tag);
            }

            @Override
            public void endTag(Tag tag) {
                first.endTag(tag);
            }

            @Override
            public String beforeFirstText(int firstByte) {
                return first.beforeFirstText(firstByte);
            }

            @Override
            public String atEnd() {
                return first.atEnd();
            }

            @Override
            public OutputStream style(OutputStream out) {
                return first.style(out);
            }
        };
    }
}
