package io.gatehouse.web.feature.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import java.nio.charset.Charset;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** AutoRewrite=body: what becomes of the URLs of one response. */
final class MountedUrls implements HtmlUrls.Page {
    private final UrlMapping urls;
    private final Predicate<String> isMappedByName;
    private final WebUrl page;
    private final Mount mount;
    private final HtmlHandler others;

    /** Whether the query names the mount, so that the application may give back a path that is translated already. */
    private final boolean mayEcho;

    private @Nullable WebUrl base;
    private boolean hasBaseElement;

    /** {@code others} sees the page's tags too. */
    MountedUrls(UrlMapping urls, WebUrl page, Predicate<String> isMappedByName, HtmlHandler others) {
        this.urls = urls;
        this.isMappedByName = isMappedByName;
        this.others = others;
        this.mount = new Mount(urls.frontBase(), urls.backBase());
        this.page = page;
        this.base = page;
        this.mayEcho =
                requireNonNullElse(page.query(), "").replaceAll("%2[fF]", "/").contains(mount.front());
    }

    static MountedUrls of(UrlMapping urls, Exchange exchange, HtmlHandler others) {
        return new MountedUrls(
                urls,
                WebUrl.of(exchange.origin(), exchange.target()),
                path -> exchange.get(HostContexts.class)
                        .filter(host -> host.isMappedByName(path))
                        .isPresent(),
                others);
    }

    /** A redirect may also echo a field of a form. */
    static String inHeader(String url, UrlMapping urls, Exchange exchange) {
        MountedUrls links = of(urls, exchange, tag -> {});
        return requireNonNullElse(links.translate(url, links.mayEcho || !exchange.isGetOrHead()), url);
    }

    @Override
    public @Nullable String rewrite(String reference, Charset charset) {
        return reference.length() > MAX_LENGTH ? null : translate(reference.strip(), mayEcho);
    }

    private @Nullable String translate(String url, boolean echoes) {
        if (base != null && url.startsWith("..")) {
            return heldAtTheRoot(url, base);
        }
        boolean fromRoot = url.startsWith("/") && !url.startsWith("//") && !url.startsWith("/\\");
        if (fromRoot ? base == null || (echoes && !mount.isStray(pathOf(url))) : !isTheApplications(url)) {
            return null;
        }
        if (fromRoot && mount.back().isEmpty()) {
            return url.startsWith(Registry.RESERVED_PATH) ? null : mount.front() + url;
        }
        String moved = urls.toFront(url);
        return moved.equals(url) ? null : moved;
    }

    /** With the client's Host, the application's name is also that of the mount itself and of its neighbours. */
    private boolean isTheApplications(String url) {
        if (!url.startsWith(urls.frontOrigin() + "/")) {
            return url.startsWith("//") || url.regionMatches(true, 0, "http", 0, 4);
        }
        String path = pathOf(url.substring(urls.frontOrigin().length()));
        return mount.isStray(path) && !isMappedByName.test(path);
    }

    /** At the application's own root, a browser would have ignored any further "..". */
    private @Nullable String heldAtTheRoot(String url, WebUrl from) {
        if (!mount.back().isEmpty() || !from.path().startsWith(mount.front() + "/")) {
            return null;
        }
        WebUrl mounted = from.resolve(url, UTF_8);
        WebUrl own = new WebUrl(
                        from.origin(), from.path().substring(mount.front().length()), null, "", from.form())
                .resolve(url, UTF_8);
        return mounted == null || own == null || mounted.path().equals(mount.front() + own.path())
                ? null
                : mount.front() + own.path() + url.substring(pathOf(url).length());
    }

    private static String pathOf(String url) {
        return url.split("[?#]", 2)[0];
    }

    @Override
    public @Nullable String setBase(String reference, Charset charset) {
        if (hasBaseElement || base == null) {
            return null;
        }
        hasBaseElement = true;
        String changed = rewrite(reference, charset);
        WebUrl given = base.resolve(requireNonNullElse(changed, reference), charset);
        // Under the base of another site, a URL from the root leads there.
        base = given != null && given.origin().equals(base.origin()) ? given : null;
        return changed;
    }

    @Override
    public HtmlUrls.Page forInnerPage() {
        MountedUrls inner = new MountedUrls(urls, page, isMappedByName, tag -> {});
        inner.base = base;
        return inner;
    }

    @Override
    public boolean isCovered(String reference) {
        WebUrl url = base == null ? null : base.resolve(reference, UTF_8);
        return url != null && (url.form() != WebUrl.Form.ABSOLUTE || rewrite(reference, UTF_8) != null);
    }

    @Override
    public HtmlHandler elements(PageText text) {
        return others.andOnStart(tag -> {
            switch (tag.name()) {
                case "form" -> text.rewrite(tag, "action", this);
                case "input", "button" -> text.rewrite(tag, "formaction", this);
                default -> {}
            }
        });
    }
}
