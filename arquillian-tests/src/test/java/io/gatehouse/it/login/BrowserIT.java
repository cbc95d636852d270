package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.OutputType;

/** The dialogues in a real browser. */
@Tag("long")
class BrowserIT extends LoginTest {

    @BeforeEach
    void answerWithPages() {
        backend.answering(call -> call.reply(
                200,
                "<link rel=icon href=data:,><p>page " + call.request().target() + " at "
                        + call.request().tokenField("authLevel"),
                "Content-Type: text/html"));
    }

    @Test
    void loginEnrolmentStepUpUnlockAndLogout() throws Exception {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices("authmethod.Unlock=embedded")
                        .loginFilter("Login", "/*")
                        .loginFilter("Impatient", "/impatient", "ReauthInterval=1")
                        .filter(
                                "Strong",
                                "SecurityRoleFilter",
                                "/bank",
                                "RolesRequired=auth.strong",
                                "AuthenticationServlet=Users",
                                "LoginRendererServlet=Pages")
                        .app(backend),
                realm("<Flow method='stepup' level='auth.strong'><Step type='totp'/></Flow>"));
        try (Chromium browser = new Chromium()) {
            browser.driver.get(client.origin() + "/start");
            browser.screenshot("login");
            browser.logIn(user, "wrong");
            browser.awaitText("password is wrong");
            browser.driver.executeCdpCommand(
                    "Emulation.setDeviceMetricsOverride",
                    Map.of("width", 320, "height", 640, "deviceScaleFactor", 2, "mobile", true));
            assertThat(browser.driver.executeScript("return document.documentElement.scrollWidth"))
                    .isEqualTo(320L);
            assertThat(browser.element("#isiwebpasswd").getAccessibleName()).isEqualTo("Password");
            browser.screenshot("login-phone");
            browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
            browser.submit("isiwebpasswd", Gateway.PASSWORD);
            browser.awaitText("page /start at auth.weak");

            browser.driver.get(client.origin() + "/bank");
            browser.screenshot("enrol");
            Path image = Files.write(
                    gateway.work.resolve("qr.png"), browser.element("#qrcode").getScreenshotAs(OutputType.BYTES));
            String secret = new Message(
                            "",
                            List.of(),
                            Programs.run("zbarimg", "--nodbus", "--raw", "-q", image.toString())
                                    .output())
                    .find("otpauth://totp/Gatehouse:" + user + "\\?secret=(\\w+)");
            browser.submit("isiwebotp", code(secret, 0));
            browser.awaitText("Save your recovery codes");
            browser.screenshot("recovery");
            browser.element("button").click();
            browser.awaitText("page /bank at auth.strong");

            letPass(2);
            browser.driver.get(client.origin() + "/impatient");
            browser.screenshot("unlock");
            browser.submit("isiwebpasswd", Gateway.PASSWORD);
            browser.awaitText("page /impatient at auth.strong");

            browser.driver.get(client.origin() + "/bank?logout");
            browser.screenshot("logout");
            browser.element("#next").click();
            browser.logIn(user, Gateway.PASSWORD);
            browser.submit("isiwebotp", code(secret, 1));
            browser.awaitText("page /bank at auth.strong");
        }
    }

    @Test
    void pagesLeaveTheirFrameOpenAPopupAndSubmitThemselves() throws Exception {
        Backend frames = newBackend(0)
                .answering(call -> call.reply(
                        200,
                        "<iframe src='" + call.request().target().substring("/frame".length()) + "'></iframe>",
                        "Content-Type: text/html"));
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .servlet("Top", "LoginRendererServlet", "", "authmethod.Authenticate=top")
                        .servlet("Popup", "LoginRendererServlet", "", "authmethod.Authenticate=popup:600:400")
                        .loginFilter("Clear", "/clear", "ClearFrames=authenticate")
                        .loginFilter("Top", "/top", "LoginRendererServlet=Top")
                        .loginFilter("Popup", "/popup", "LoginRendererServlet=Popup", "Realm=second")
                        .loginFilter("Partner", "/partner", "Realm=second")
                        .connector("Frames", "/frame/*", frames)
                        .app(backend),
                "<auth><Realm name='default'/><Realm name='second'><Flow><Step type='password'/><Step type='set'>"
                        + "<property name='nevis.transfer.destination' value='/partner'/><property name='nevis.transfer.field.a' value='b'/></Step></Flow></Realm></auth>");
        try (Chromium browser = new Chromium()) {
            for (String path : List.of("/clear", "/top")) {
                browser.driver.get(client.origin() + "/frame" + path);
                await().until(() -> (client.origin() + path + "?login").equals(browser.driver.getCurrentUrl()));
            }
            String main = browser.driver.getWindowHandle();
            browser.driver.get(client.origin() + "/popup");
            await().until(() -> browser.driver.getWindowHandles().size() == 2);
            browser.driver
                    .switchTo()
                    .window(browser.driver.getWindowHandles().stream()
                            .filter(handle -> !handle.equals(main))
                            .findFirst()
                            .orElseThrow());
            browser.logIn(user, Gateway.PASSWORD);
            await().until(() -> browser.driver.getWindowHandles().size() == 1);
            browser.driver.switchTo().window(main);
            browser.awaitText("page /partner");
            assertThat(backend.requests())
                    .anyMatch(request ->
                            request.method().equals("POST") && request.body().equals("a=b"));
        }
    }
}
