package io.gatehouse.web.feature.proxy;

import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.WebUrl;
import java.io.OutputStream;
import java.util.Set;

/** The rewriting of a mounted application's page. It lies in that package to reach the classes that the connector uses. */
public final class MountWork {
    private MountWork() {}

    public static OutputStream open() {
        UrlMapping urls = new UrlMapping("https://localhost", "/apps/wiki", "http://wiki", "", Set.of("wiki:80"));
        WebUrl page = new WebUrl("https://localhost", "/apps/wiki/doku.php", null, "", WebUrl.Form.ABSOLUTE);
        return HtmlUrls.open(
                new MountedUrls(urls, page, path -> false, tag -> {}),
                new PageText("text/html; charset=utf-8"),
                false,
                OutputStream.nullOutputStream());
    }
}
