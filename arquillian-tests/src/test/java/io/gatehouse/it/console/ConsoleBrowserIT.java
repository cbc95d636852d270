package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** An administrator's way through the console, in Chromium. */
@Order(ConsoleTest.LAST)
class ConsoleBrowserIT extends ConsoleTest {
    private static final String MARKUP = "<img src=x id=planted>#{6*7}";

    private Chromium browser;

    @Test
    void fromTheFirstLoginToAProtectedApplicationAndBack() throws IOException {
        serve(new Site().tracer("One", "").tracer("Two", ""));
        String user = Gateway.addUser(gateway.database, MARKUP, "staff");
        try (Chromium opened = new Chromium()) {
            browser = opened;
            open("protect.xhtml");
            browser.logIn(admin, Gateway.PASSWORD);
            protect();
            assertThat(client.logIn("/wiki/a", user).location()).isEqualTo("/wiki/a");
            assertThat(received(client.get("/wiki/a")).token()).isNotNull();
            int protectedRevision = activeRevision();

            changeTheMapping();
            assertThat(received(client.get("/wiki/a")).header("X-Trail"))
                    .as("only a draft")
                    .isNull();
            browser.element(".draft-bar a").click();
            browser.awaitText("<param-value>block:^ad_");
            click("draft:activate");
            browser.awaitText("Revision " + (protectedRevision + 1) + " is active");
            backend.saying("ok", "Set-Cookie: ad_id=1", "Set-Cookie: theme=dark");
            Message changed = client.get("/wiki/a");
            assertThat(received(changed).header("X-Trail")).isEqualTo("Two,One");
            assertThat(changed.headers("Set-Cookie")).singleElement().asString().startsWith("theme=");

            browser.element("a[href$='back=" + protectedRevision + "']").click();
            click("back:go");
            browser.awaitText("with the files of revision " + protectedRevision);
            assertThat(received(client.get("/wiki/a")).header("X-Trail")).isNull();

            endTheSession();
            assertThat(client.get("/wiki/a").status()).isEqualTo(302);

            open("index.xhtml");
            browser.awaitText(backend.address());
            soon(() -> assertThat(browser.driver.executeScript("return Object.keys(Chart.instances).length"))
                    .isEqualTo(5L));
            click("leave");
            browser.awaitText("You are logged out");
        }
    }

    private void protect() {
        type("protect:url", "http://" + backend.address() + "/wiki/");
        type("protect:name", "Wiki");
        type("protect:roles", "staff" + Keys.ENTER);
        browser.awaitText("Wiki is protected");
        assertThat(browser.element("#address").getText()).isEqualTo(client.origin() + "/wiki/");
        browser.driver.findElement(By.linkText("refine the mapping")).click();
    }

    private void changeTheMapping() throws IOException {
        browser.element("[title='Assign One']").click();
        awaitFilters("Session Login Wiki-roles One");
        WebElement last = browser.element("#assigned [data-filter=One]");
        new Actions(browser.driver)
                .clickAndHold(browser.element("#available [data-filter=Two] > i"))
                .moveByOffset(-10, 0)
                .moveToElement(last, 0, 10)
                .moveByOffset(0, 5)
                .moveByOffset(0, 5)
                .release()
                .perform();
        awaitFilters("Session Login Wiki-roles One Two");

        browser.element("[title='Move Two up']").sendKeys(Keys.ENTER);
        awaitFilters("Session Login Wiki-roles Two One");
        soon(() -> assertThat(browser.driver.switchTo().activeElement().getDomAttribute("title"))
                .isEqualTo("Move Two up"));

        click("cookies:add");
        browser.element("#cookies .row select").sendKeys("Block");
        browser.element("#cookies .row input").sendKeys("^ad_");
        click("cookies:add");
        browser.element("#cookies .row + .row select").sendKeys("Allow");
        click("cookies:save");
        browser.awaitText("Saved to your draft");
        browser.screenshot("console-mapping");

        browser.driver.findElement(By.linkText("All settings")).click();
        browser.element("summary").click();
        browser.element("[data-parameter=ConnectTimeout] input").sendKeys("soon");
        click("form:save");
        soon(() -> assertThat(
                        browser.driver.executeScript("return $('[data-parameter=ConnectTimeout] .field-error').text()"))
                .asString()
                .contains("'soon' is not a number"));
        browser.element("[data-parameter=ConnectTimeout] input")
                .sendKeys(Keys.chord(Keys.CONTROL, "a"), "1234", Keys.ENTER);
        browser.awaitText("'Wiki' is saved to your draft");
    }

    private void endTheSession() {
        open("sessions.xhtml?q=planted");
        browser.awaitText(MARKUP);
        browser.element("tbody a").click();
        browser.awaitText("Attributes");
        browser.element("#logins button").click();
        browser.awaitText(MARKUP + " will have to log in again");
        assertThat(browser.driver.executeScript("return document.getElementById('planted')"))
                .isNull();
        assertThat(browser.driver.getPageSource())
                .doesNotContain(client.cookies().get("gatehouse"), "secToken");
        browser.element(".ui-confirmdialog-no").click();
        soon(() -> assertThat(browser.driver.executeScript("return $('.ui-widget-overlay').length"))
                .isEqualTo(0L));
        click("end:go");
        browser.element(".ui-confirmdialog-yes").click();
        browser.awaitText("The session has ended");
    }

    private void awaitFilters(String names) {
        soon(() -> assertThat(
                        browser.driver.executeScript(
                                "return $.active + $('#assigned li[data-row]').get().map(row => ' ' + row.dataset.filter).join('')"))
                .isEqualTo("0 " + names));
    }

    private void open(String page) {
        browser.driver.get(gateway.adminClient().origin() + ConsoleClient.BASE + page);
    }

    private void click(String id) {
        WebElement button = browser.driver.findElement(By.id(id));
        browser.driver.executeScript("arguments[0].scrollIntoView({block: 'center'})", button);
        button.click();
    }

    private void type(String id, String text) {
        browser.driver.findElement(By.id(id)).sendKeys(text);
    }
}
