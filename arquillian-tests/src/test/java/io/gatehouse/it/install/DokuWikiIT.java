package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.DokuWiki;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.testing.Daemon;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real application behind {@code --protect}, used in a real browser. */
@Tag("install")
class DokuWikiIT {

    @TempDir
    Path folder;

    @Test
    void logInEditUploadAndLogOut() throws Exception {
        Path image = folder.resolve("square.png");
        ImageIO.write(new BufferedImage(40, 30, BufferedImage.TYPE_INT_RGB), "png", image.toFile());
        try (Daemon wiki = DokuWiki.start(folder);
                Chromium browser = new Chromium();
                GatehouseProcess gateway = new GatehouseProcess(
                                folder.resolve("home"), Map.of(), "--protect", "http://127.0.0.1:" + wiki.port())
                        .start()) {
            String page = gateway.client().origin() + "/doku.php?id=garden";
            browser.driver.get(page + "&do=edit");
            browser.logIn("admin", gateway.adminPassword());
            browser.element("#wiki__text").sendKeys("Grüße from behind the gate {{square.png}}");
            browser.element("#edbtn__save").click();
            browser.awaitText("Last modified");
            assertThat(browser.driver.getCurrentUrl()).isEqualTo(page);

            browser.driver.get(page + "&do=media&tab_files=upload");
            browser.element("#mediamanager__uploader input[type=file]").sendKeys(image.toString());
            browser.element("#mediamanager__upload_button").click();
            browser.element(".qq-upload-success");
            assertThat(folder.resolve("data/media/square.png")).hasSameBinaryContentAs(image);

            browser.driver.get(page);
            browser.awaitText("Grüße from behind the gate");
            assertThat(browser.element("img.media").getDomProperty("naturalWidth"))
                    .isEqualTo("40");
            browser.screenshot("dokuwiki");

            browser.driver.get(page + "&logout");
            browser.awaitText("You are logged out");
            browser.driver.get(page);
            assertThat(browser.element("#isiwebuserid").isDisplayed()).isTrue();
        }
    }
}
