package io.gatehouse.web.core.body;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.markup.Tag;
import java.util.regex.Pattern;

/** Puts one referrer policy in the place of some others, in headers and in a page. */
public record ReferrerPolicy(Pattern unwanted, String instead) {
    public void rewrite(Headers response) {
        if (unwanted.matcher(requireNonNullElse(response.joined("Referrer-Policy"), ""))
                .matches()) {
            response.set("Referrer-Policy", instead);
        }
    }

    public void rewrite(Tag tag) {
        int policy = tag.find(tag.name().equals("meta") && tag.has("name", "referrer") ? "content" : "referrerpolicy");
        if (policy >= 0 && unwanted.matcher(tag.written(policy).strip()).matches()) {
            tag.set(policy, instead);
        }
    }
}
