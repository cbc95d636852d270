package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.Links;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.Tag;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.tokens.links.LinkCipher;
import io.gatehouse.tokens.links.LinkCipher.Format;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.Proof;
import java.nio.charset.Charset;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the URLs of one response into links. */
final class PageLinks implements HtmlUrls.Page {
    /** What is known of the site and the client. {@code session} is asked for only when a link is bound to it. */
    record Site(List<String> myHosts, Function<String, Coverage.@Nullable Spot> coverage, Supplier<String> session) {}

    /** A URL under encryption, and the sealer for it. */
    record Target(WebUrl url, LinkSealer sealer) {
        LinkPolicy policy() {
            return sealer.spot().policy();
        }

        /** How many of its segments a link hides. */
        int depth() {
            return LinkSyntax.level(url.path(), url.path().length())
                    - sealer.spot().plainSegments();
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
    private boolean keepsFolder;

    /** {@code keepsFolder} if relative URLs lead from the page's address to where they would without encryption. */
    PageLinks(Site site, WebUrl document, boolean keepsFolder) {
        this.keepsFolder = keepsFolder;
        this.site = site;
        this.document = document;
        this.base = document;
    }

    @Override
    public PageLinks forInnerPage() {
        PageLinks inner = new PageLinks(site, document, keepsFolder);
        inner.base = base;
        return inner;
    }

    /** Only the first base element of a page counts. */
    @Override
    public @Nullable String setBase(String reference, Charset charset) {
        if (hasBaseElement) {
            return null;
        }
        WebUrl url = resolve(reference, charset);
        Target target = url == null ? null : target(url);
        String changed = target != null && isReadableBase(target)
                ? written(target.url, target.url.pathAndQuery())
                : rewrite(reference, charset);
        keepsFolder = target == null || target.depth() > 0 || target.policy().reportOnly();
        base = document.resolve(reference, charset);
        hasBaseElement = true;
        return changed;
    }

    /** Routers in the browser compare the base with the address. One that has nothing to hide is left for them. */
    private static boolean isReadableBase(Target base) {
        return base.policy().reportOnly()
                || (base.depth() == 1
                        && base.url.pathAndQuery().endsWith("/")
                        && base.policy().demanded() != Proof.PARTIAL);
    }

    /** A module is known by its URL, which those that import it write without a note. */
    @Override
    public boolean leaves(Tag tag) {
        boolean script = tag.name().equals("script");
        if (!(script ? tag.has("type", "module") : tag.name().equals("link") && tag.has("rel", "modulepreload"))) {
            return false;
        }
        Target target = action(tag.written(tag.find(script ? "src" : "href")), UTF_8);
        return target != null && target.policy().reportOnly();
    }

    @Override
    public HtmlHandler elements(PageText text) {
        return new Forms(this, text).andOnStart(tag -> nameDownload(tag, text));
    }

    /** A browser would name the file after its link. */
    private void nameDownload(Tag tag, PageText text) {
        int download = tag.name().equals("a") || tag.name().equals("area") ? tag.find("download") : -1;
        if (download >= 0 && tag.written(download).isBlank()) {
            String written = tag.written(tag.find("href"));
            Target target = action(text.attribute(written), text.charsetOf(written));
            String path = target == null || target.policy().reportOnly() ? null : decoded(target.url.path());
            if (path != null) {
                tag.set(download, path.substring(path.lastIndexOf('/') + 1));
            }
        }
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
            // A relative URL passes through the page's token, which only this filter can open.
            boolean misleads =
                    url.form() == WebUrl.Form.RELATIVE && isOwn(url) && !(keepsFolder && isCovered(reference));
            return misleads ? written(url, url.pathAndQuery()) : null;
        }
        return target.link(url.query());
    }

    @Override
    public boolean isCovered(String reference) {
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
