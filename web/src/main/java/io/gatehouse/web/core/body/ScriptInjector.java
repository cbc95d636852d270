package io.gatehouse.web.core.body;

import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.Tag;
import io.gatehouse.web.core.page.Html;
import java.util.Map;

/**
 * Puts a script before everything that can make a request, but after what must come first: the doctype, the opening
 * of html and head, and the charset. Where another feature has put the same script there, it adds its attributes.
 */
public final class ScriptInjector implements HtmlHandler {
    private final String path;
    private final Map<String, String> attributes;
    private final boolean xml;
    private boolean rootIsDue;
    private boolean done;

    ScriptInjector(String path, Map<String, String> attributes, boolean xml) {
        this.path = path;
        this.attributes = attributes;
        this.xml = xml;
        this.rootIsDue = xml;
    }

    @Override
    public void startTag(Tag tag) {
        boolean comesFirst = rootIsDue
                || tag.name().equals("html")
                || tag.name().equals("head")
                || (tag.name().equals("meta") && (tag.find("charset") >= 0 || tag.has("http-equiv", "content-type")));
        rootIsDue = false;
        if (done || comesFirst) {
            return;
        }
        if (tag.name().equals("script") && tag.has("src", path)) {
            done = true;
            attributes.forEach((name, value) -> {
                if (tag.find(name) < 0) {
                    tag.add(name, value);
                }
            });
        } else {
            tag.insertBefore(take());
        }
    }

    @Override
    public void endTag(Tag tag) {
        if (!done) {
            tag.insertBefore(take());
        }
    }

    /** Old applications send JSON as text/html. */
    @Override
    public String beforeFirstText(int firstByte) {
        String once = done ? "" : take();
        return firstByte == '{' || firstByte == '[' ? "" : once;
    }

    private String take() {
        done = true;
        StringBuilder script = new StringBuilder("<script src=\"" + path + '"');
        attributes.forEach((name, value) -> script.append(" " + name + "=\"" + Html.escape(value) + '"'));
        return script + (xml ? " xmlns=\"http://www.w3.org/1999/xhtml\"" : "") + "></script>";
    }
}
