package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.Links;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.tokens.links.LinkCipher;
import io.gatehouse.tokens.links.LinkCipher.Format;
import java.nio.charset.Charset;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the URLs of one response into links. */
final class PageLinks implements Links {
    /** What is known of the site and the client. {@code session} is asked for only when a link is bound to it. */
    record Site(List<String> myHosts, Function<String, Coverage.@Nullable Spot> coverage, Supplier<String> session) {}

    /** A URL under encryption, and the sealer for it. */
    record Target(WebUrl url, LinkSealer sealer) {
        LinkPolicy policy() {
            return sealer.spot().policy();
        }

        String link(@Nullable String query) {
            return written(url, sealer.seal(url.path(), query));
        }
    }

    private final Site site;
    private final WebUrl document;
    private final IdentityHashMap<LinkPolicy, LinkCipher> ciphers = new IdentityHashMap<>(2);
    private @Nullable WebUrl base;
    private boolean hasBaseElement;

    PageLinks(Site site, WebUrl document) {
        this.site = site;
        this.document = document;
        this.base = document;
    }

    /** For a page within this one, which starts with the same base and may set its own. */
    PageLinks forInnerPage() {
        PageLinks inner = new PageLinks(site, document);
        inner.base = base;
        return inner;
    }

    /** Only the first base element of a page counts. Returns what to write into it. */
    @Nullable
    String setBase(String reference, Charset charset) {
        if (hasBaseElement) {
            return null;
        }
        String changed = rewrite(reference, charset);
        base = document.resolve(reference, charset);
        hasBaseElement = true;
        return changed;
    }

    @Override
    public @Nullable String rewrite(String reference, Charset charset) {
        WebUrl url =
                reference.isBlank() || reference.stripLeading().startsWith("#") ? null : resolve(reference, charset);
        if (url == null) {
            return null;
        }
        if (!url.fragment().isEmpty()
                && !hasBaseElement
                && url.origin().equals(document.origin())
                && url.pathAndQuery().equals(document.pathAndQuery())) {
            // A new link to this very page would load it again instead of scrolling.
            return url.fragment();
        }
        Target target = target(url);
        if (target == null) {
            // The page's address is no longer the one that a relative URL was written for.
            return url.form() == WebUrl.Form.RELATIVE && isOwn(url) ? written(url, url.pathAndQuery()) : null;
        }
        return target.link(url.query());
    }

    /** Whether the response to this URL passes through URL encryption. */
    boolean isCovered(String reference) {
        WebUrl url = resolve(reference, UTF_8);
        String path = url != null && isOwn(url) ? decoded(url.path()) : null;
        return path != null && site.coverage.apply(path) != null;
    }

    /** For text in which a relative URL cannot be told from any other word. */
    Links withoutRelative() {
        return (reference, charset) -> reference.startsWith("/")
                        || (reference.regionMatches(true, 0, "http", 0, 4) && reference.contains("://"))
                ? rewrite(reference, charset)
                : null;
    }

    /** Null if a form with this action leaves the encryption. An empty action is the page itself, whatever the base. */
    @Nullable
    Target action(String reference, Charset charset) {
        WebUrl url = reference.isEmpty()
                ? document.resolve(hasBaseElement ? document.origin() + document.pathAndQuery() : "", charset)
                : resolve(reference, charset);
        return url == null ? null : target(url);
    }

    private @Nullable WebUrl resolve(String reference, Charset charset) {
        if (reference.length() > MAX_LENGTH) {
            return null;
        }
        WebUrl url = requireNonNullElse(base, document).resolve(reference, charset);
        return url == null || (base == null && url.form() != WebUrl.Form.ABSOLUTE) ? null : url;
    }

    private @Nullable Target target(WebUrl url) {
        String path = isOwn(url) && !LinkSyntax.looksSealed(url.path(), url.query()) ? decoded(url.path()) : null;
        Coverage.Spot spot = path == null ? null : site.coverage.apply(path);
        if (path == null || spot == null || spot.policy().plain().test(path, url.query())) {
            return null;
        }
        LinkPolicy policy = spot.policy();
        boolean stable = policy.stable().test(path, url.query());
        return new Target(
                url,
                new LinkSealer(
                        spot,
                        ciphers.computeIfAbsent(policy, any -> policy.cipher().get()),
                        stable ? Format.AES_SIV : policy.format(),
                        policy.sticky() && !stable ? site.session.get() : ""));
    }

    private boolean isOwn(WebUrl url) {
        return url.origin().equals(document.origin())
                || url.authority().equals(document.authority())
                || site.myHosts.contains(url.origin())
                || site.myHosts.contains(url.authority());
    }

    /** Null for a path that the gateway would refuse anyway. */
    private static @Nullable String decoded(String path) {
        try {
            return path.indexOf('%') < 0 && path.indexOf(';') < 0
                    ? path
                    : RequestTarget.parse(path, null).path();
        } catch (Refusal e) {
            return null;
        }
    }

    private static String written(WebUrl url, String pathAndQuery) {
        return (url.form() == WebUrl.Form.ABSOLUTE ? url.origin() : "") + pathAndQuery + url.fragment();
    }
}
