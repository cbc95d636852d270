package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.DokuWiki;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Cookie;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.logging.LogEntry;

/** Real applications in Chromium: under a path, and then with CSRF protection and encrypted URLs, by learnt rules alone. */
@Tag("install")
class ApplicationsIT {
    private static final String MOUNT = "/apps/one/";

    @TempDir
    static Path home;

    @TempDir
    static Path config;

    private static GatehouseProcess gateway;
    private static int revision;

    @TempDir
    Path folder;

    /** {@code round} differs each time, so that what it makes is new. */
    private interface Journey {
        void take(Chromium browser, String round) throws Exception;
    }

    @BeforeAll
    static void start() throws Exception {
        Files.writeString(config.resolve("web.xml"), new Site().toString());
        gateway = new GatehouseProcess(home, Map.of(), "--config", config.toString()).start();
    }

    @AfterAll
    static void stop() throws Exception {
        gateway.close();
    }

    private static void serve(String webXml) throws IOException {
        String marker = "/revision-" + ++revision;
        Site site = new Site()
                .servlet("Marker", "DefaultServlet", marker)
                .filter("Marker", "HeaderValidationFilter", marker, "RequestHeaderRules=Host:.*:deny:silent:418");
        Files.writeString(
                config.resolve("web.xml"),
                site.toString().replace("</web-app>\n", "")
                        + webXml.replaceFirst("(?s).*?(?=<servlet><servlet-name>Store)", ""));
        await().atMost(Duration.ofSeconds(20))
                .until(() -> gateway.client().get(marker).status() == 418);
    }

    private static String mounted(Site filters, Daemon application) {
        return filters.servlet(
                        "App",
                        "HttpConnectorServlet",
                        MOUNT + "*",
                        "InetAddress=127.0.0.1:" + application.port(),
                        "AutoRewrite=body")
                .toString();
    }

    /** {@code ownErrors} are those that the application shows without a gateway too. */
    private void prove(String name, Daemon application, List<String> ownErrors, Journey journey) throws Exception {
        serve(mounted(new Site().session(), application));
        take(journey, name + "mounted", ownErrors);

        serve(mounted(
                LinksTest.encrypting(
                                new Site().session(),
                                name,
                                "/*",
                                "Encryption_EntryPoint=" + MOUNT,
                                "Encryption_ReportOnly=true")
                        .with("CSRFFilter", "InjectedIdCheck=true"),
                application));
        take(journey, name + "reported", ownErrors);
        Programs.Result learnt = GatehouseProcess.run(
                Map.of(), "", "learn", "--apply", "--config", config.toString(), "--home", home.toString());
        assertThat(learnt.exitCode()).as(learnt.output()).isZero();
        Files.writeString(Path.of("target", "learnt-" + name + ".txt"), learnt.output());

        serve(Files.readString(config.resolve("web.xml")).replaceFirst("(Encryption_ReportOnly.*?)true", "$1false"));
        take(journey, name + "enforced", ownErrors);
        assertThat(gateway.client().get(MOUNT + "?not-given=1").status()).isEqualTo(403);
        assertThat(gateway.client().get(MOUNT + "not-given").status()).isEqualTo(403);
    }

    private static void take(Journey journey, String round, List<String> ownErrors) throws Exception {
        try (Chromium browser = new Chromium()) {
            browser.driver.get(gateway.client().origin() + MOUNT);
            try {
                journey.take(browser, round);
            } finally {
                browser.screenshot(round);
            }
            assertThat(browser.driver.getCurrentUrl()).contains(MOUNT);
            assertThat(browser.driver.manage().logs().get("browser").getAll().stream()
                            .map(LogEntry::getMessage))
                    .as(round)
                    .filteredOn(line ->
                            !line.contains("favicon.ico") && ownErrors.stream().noneMatch(line::contains))
                    .noneMatch(line -> line.matches("(?s).*(Failed to load|Uncaught|Refused to|violates).*"));
        }
    }

    @Test
    void dokuWiki() throws Exception {
        try (Daemon wiki = DokuWiki.start(folder)) {
            prove("wiki", wiki, List.of(), (browser, round) -> {
                Path image = folder.resolve(round + ".png");
                ImageIO.write(new BufferedImage(40, 30, BufferedImage.TYPE_INT_RGB), "png", image.toFile());
                browser.element("#dokuwiki__sitetools li.media a").click();
                browser.element("#mediamanager__page .panel.filelist .tabs li:nth-child(2) a")
                        .click();
                browser.element("#mediamanager__uploader input[type=file]").sendKeys(image.toString());
                browser.element("#mediamanager__upload_button").click();
                browser.element(".qq-upload-success");

                browser.element("#dokuwiki__header h1 a").click();
                browser.element("#dokuwiki__pagetools li.create a, #dokuwiki__pagetools li.edit a")
                        .click();
                browser.element("#tool__bar button img");
                browser.element("#wiki__text").sendKeys(" %1$s {{%1$s.png}} [[second]]".formatted(round));
                browser.element("#edbtn__save").click();
                browser.awaitText("Last modified");
                browser.element("#qsearch__in").sendKeys(round, Keys.ENTER);
                browser.element(".search_fulltextresult a").click();
                await().untilAsserted(
                                () -> assertThat(browser.element("img.media").getDomProperty("naturalWidth"))
                                        .isEqualTo("40"));
                browser.element("a.wikilink2").click();
                browser.awaitText("This topic does not exist yet");
            });
        }
    }

    @Test
    void adminer() throws Exception {
        Path adminer = Path.of("/usr/share/adminer/adminer.php");
        Programs.requirePresent("adminer", Files.exists(adminer));
        Path database = Files.createFile(folder.resolve("shop.db"));
        Files.writeString(folder.resolve("index.php"), """
                <?php function adminer_object() {
                  class WithoutPassword extends Adminer { function login($user, $password) { return true; } }
                  return new WithoutPassword;
                }
                require '%s';""".formatted(adminer));
        int port = Programs.freePort();
        try (Daemon php = Daemon.start(
                port,
                folder.resolve("php.log"),
                "php",
                "-d",
                "session.save_path=" + folder,
                "-S",
                "127.0.0.1:" + port,
                "-t",
                folder.toString())) {
            prove("adminer", php, List.of(), (browser, round) -> {
                // It would ask its makers for its newest version.
                browser.driver.manage().addCookie(new Cookie("adminer_version", "0"));
                browser.driver.navigate().refresh();
                browser.driver.manage().logs().get("browser");
                browser.element("select[name='auth[driver]'] option[value=sqlite]")
                        .click();
                browser.element("input[name='auth[db]']").sendKeys(database.toString(), Keys.ENTER);
                browser.driver.findElement(By.linkText("SQL command")).click();
                browser.element("pre.sqlarea")
                        .sendKeys(
                                "CREATE TABLE %1$s (name TEXT); INSERT INTO %1$s VALUES ('rosebud')".formatted(round));
                browser.element("input[value=Execute]").click();
                browser.awaitText("1 row affected");
                browser.element("#breadcrumb a:last-of-type").click();
                await().untilAsserted(() ->
                        assertThat(browser.element("#Rows-" + round).getText()).isEqualTo("1"));
                browser.element("#Rows-" + round).click();
                browser.awaitText("rosebud");
                browser.driver.findElement(By.linkText("edit")).click();
                browser.element("textarea[name='fields[name]']").sendKeys(" again");
                browser.element("input[value='Save']").click();
                browser.awaitText("Item has been updated");
            });
        }
    }

    /** A single-page application with a router, which hears of new mail through a WebSocket. */
    @Test
    void mailDev() throws Exception {
        Path program = Programs.requireFolder("JOSE_HOME", "a folder in which 'npm install jose maildev@2' has run")
                .resolve("node_modules/maildev/bin/maildev");
        int port = Programs.freePort();
        int smtp = Programs.freePort();
        AtomicLong before = new AtomicLong();
        try (Daemon mail = Daemon.start(
                port,
                folder.resolve("node.log"),
                "node",
                program.toString(),
                "--ip",
                "127.0.0.1",
                "--web-ip",
                "127.0.0.1",
                "--web",
                "" + port,
                "--smtp",
                "" + smtp,
                "--mail-directory",
                folder.toString())) {
            // It measures its frame after half a second, whether that has loaded or not.
            prove("mail", mail, List.of("'scrollHeight'", "'contentDocument'"), (browser, round) -> {
                // Its polling ends only when the WebSocket has taken over.
                await().atMost(Duration.ofSeconds(20))
                        .until(() -> Files.readString(home.resolve("logs/access.log"))
                                .lines()
                                .skip(before.get())
                                .anyMatch(line -> line.contains("socket.io") && line.contains("101")));
                before.set(Files.readString(home.resolve("logs/access.log"))
                        .lines()
                        .count());
                Path message = Files.writeString(
                        folder.resolve("message"),
                        "Subject: " + round + "\r\nContent-Type: text/html\r\n\r\n<p>Text of " + round + "\r\n");
                assertThat(Programs.run(
                                        "curl",
                                        "-sS",
                                        "smtp://127.0.0.1:" + smtp,
                                        "--mail-from",
                                        "a@example.test",
                                        "--mail-rcpt",
                                        "b@example.test",
                                        "-T",
                                        message.toString())
                                .exitCode())
                        .isZero();
                WebElement newest = browser.driver.findElement(By.partialLinkText(round));
                for (WebElement link : List.of(browser.element(".email-item:last-of-type a"), newest)) {
                    link.click();
                    browser.element("iframe[src$='%s/html']"
                            .formatted(link.getDomAttribute("href").substring(2)));
                }
                browser.driver.navigate().refresh();
                browser.driver.switchTo().frame(browser.element("iframe.preview-iframe"));
                browser.awaitText("Text of " + round);
                browser.driver.switchTo().defaultContent();
                assertThat(browser.driver.getCurrentUrl()).contains("#/email/");
            });
        }
    }
}
