package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real application behind {@code --protect}, used in a real browser. */
@Tag("command")
class DokuWikiIT {
    private static final Path DOKUWIKI = Path.of("/usr/share/dokuwiki");

    @TempDir
    Path folder;

    /** Debian's DokuWiki with settings and data of its own, and without its own login. */
    private Daemon startWiki() throws IOException {
        Programs.requirePresent("dokuwiki", Files.isDirectory(DOKUWIKI));
        Path conf = Files.createDirectory(folder.resolve("conf"));
        for (String name : List.of(
                "attic",
                "cache",
                "index",
                "locks",
                "log",
                "media",
                "media_attic",
                "media_meta",
                "meta",
                "pages",
                "tmp")) {
            Files.createDirectories(folder.resolve("data").resolve(name));
        }
        Files.writeString(
                conf.resolve("local.php"),
                "<?php $conf['savedir'] = '" + folder.resolve("data")
                        + "'; $conf['useacl'] = 0; $conf['updatecheck'] = 0; $conf['dnslookups'] = 0;");
        Path prepend = Files.writeString(folder.resolve("prepend.php"), "<?php define('DOKU_CONF', '" + conf + "/');");
        int port = Programs.freePort();
        return Daemon.start(
                port,
                folder.resolve("php.log"),
                "php",
                "-d",
                "auto_prepend_file=" + prepend,
                "-d",
                "session.save_path=" + folder,
                "-S",
                "127.0.0.1:" + port,
                "-t",
                DOKUWIKI.toString());
    }

    @Test
    void logInEditUploadRestartAndLogOut() throws Exception {
        Path image = folder.resolve("square.png");
        ImageIO.write(new BufferedImage(40, 30, BufferedImage.TYPE_INT_RGB), "png", image.toFile());
        try (Daemon wiki = startWiki();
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

            assertThat(gateway.stop()).isZero();
            gateway.start();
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
