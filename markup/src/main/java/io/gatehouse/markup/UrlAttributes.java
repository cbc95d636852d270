package io.gatehouse.markup;

import java.net.URL;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Rewrites the URLs in the attributes of a tag. Bases and forms are left to the caller. */
public final class UrlAttributes {
    private enum Syntax {
        URL,
        WORDS,
        SRCSET,
        CSS
    }

    /** An attribute holds URLs on these elements; on all if none is named. */
    private record Place(Syntax syntax, Set<String> elements) {}

    private static final Map<String, Place> PLACES = places();

    private UrlAttributes() {}

    private static Map<String, Place> places() {
        Map<String, Place> places = new HashMap<>();
        String svg = "a use image feimage script mpath textpath pattern filter lineargradient radialgradient";
        put(places, Syntax.URL, "href", "area link " + svg);
        put(places, Syntax.URL, "xlink:href", svg);
        put(places, Syntax.URL, "src", "img image script iframe frame embed audio video source track input");
        put(places, Syntax.URL, "cite", "blockquote q del ins");
        put(places, Syntax.URL, "data codebase", "object");
        put(places, Syntax.URL, "poster", "video");
        put(places, Syntax.URL, "background", "body table thead tbody tfoot tr td th");
        put(places, Syntax.URL, "longdesc", "img iframe frame");
        put(places, Syntax.URL, "manifest", "html");
        put(places, Syntax.WORDS, "ping", "a area");
        put(places, Syntax.SRCSET, "srcset imagesrcset", "img source link");
        put(
                places,
                Syntax.CSS,
                "style fill stroke filter mask clip-path cursor marker-start marker-mid marker-end",
                "");
        return places;
    }

    private static void put(Map<String, Place> places, Syntax syntax, String attributes, String elements) {
        for (String attribute : attributes.split(" ")) {
            places.put(attribute, new Place(syntax, elements.isEmpty() ? Set.of() : Set.of(elements.split(" "))));
        }
    }

    public static void rewrite(Tag tag, Links links, PageText text) {
        for (int i = 0; i < tag.attributeCount(); i++) {
            Place place = PLACES.get(tag.attributeName(i));
            if (place != null && (place.elements.isEmpty() || place.elements.contains(tag.name()))) {
                text.rewrite(tag, i, (value, charset) -> rewrite(place.syntax, value, links, charset));
            }
        }
    }

    private static @Nullable String rewrite(Syntax syntax, String value, Links links, Charset charset) {
        return switch (syntax) {
            case URL -> links.rewrite(value, charset);
            case WORDS -> UrlLists.words(value, links, charset);
            case SRCSET -> UrlLists.srcset(value, links, charset);
            case CSS -> value.indexOf('(') < 0 ? null : CssScanner.rewrite(value, links);
        };
    }
}
