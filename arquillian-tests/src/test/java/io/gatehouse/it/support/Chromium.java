package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.virtualauthenticator.VirtualAuthenticator;
import org.openqa.selenium.virtualauthenticator.VirtualAuthenticatorOptions;

/** A headless browser that can reach nothing but this machine. */
public final class Chromium implements AutoCloseable {
    public final ChromeDriver driver;

    public Chromium() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Programs.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--window-size=1200,900",
                        "--lang=en",
                        "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setAcceptInsecureCerts(true);
        options.setImplicitWaitTimeout(Duration.ofSeconds(15));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Programs.require("chromedriver").toFile())
                        .build(),
                options);
    }

    public WebElement element(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    public void awaitText(String text) {
        await().atMost(Duration.ofSeconds(20))
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(element("body").getText()).contains(text));
    }

    public void submit(String field, String value) {
        element("#" + field).sendKeys(value);
        element("button[type=submit]").click();
    }

    public void logIn(String user, String password) {
        element("#isiwebuserid").sendKeys(user);
        submit("isiwebpasswd", password);
    }

    public void click(String selector) {
        WebElement found = element(selector);
        driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", found);
        found.click();
    }

    public void resize(int width) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 850, "deviceScaleFactor", 1, "mobile", false));
    }

    /** What axe-core finds on the page, and whether it is wider than its window. */
    public List<String> accessibilityFaults() throws IOException {
        try (InputStream axe = Chromium.class.getResourceAsStream("/axe.min.js")) {
            driver.executeScript(new String(axe.readAllBytes(), UTF_8));
        }
        return ((List<?>) driver.executeAsyncScript("""
        const wide = document.documentElement.scrollWidth > innerWidth ? ['too wide: ' + [...document.querySelectorAll('main *')]
            .filter(each => each.getBoundingClientRect().right > innerWidth).map(each => each.tagName + '.' + each.className).slice(0, 20)] : [];
        axe.run().then(result => arguments[0](result.violations.map(fault => fault.id + ' ' + fault.nodes[0].html).concat(wide)))"""))
                .stream().map(fault -> driver.getCurrentUrl() + ": " + fault).toList();
    }

    /** A device that keeps passkeys, and answers at once. */
    public VirtualAuthenticator addAuthenticator() {
        return driver.addVirtualAuthenticator(new VirtualAuthenticatorOptions()
                .setTransport(VirtualAuthenticatorOptions.Transport.INTERNAL)
                .setHasResidentKey(true)
                .setHasUserVerification(true)
                .setIsUserVerified(true));
    }

    /** Kept in target/screenshots, for people to look at. */
    public void screenshot(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
    }

    @Override
    public void close() {
        driver.quit();
    }
}
