package io.gatehouse.example.token;

import jakarta.ejb.EJB;
import jakarta.ejb.EJBAccessException;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;

/** Shows what the container knows about the caller. Nothing here mentions the gateway. */
@WebServlet({"/admin/*", "/media/*", "/public/*"})
public class CallerServlet extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @EJB
    transient Reports reports;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        HttpSession session = request.getSession();
        int visits = session.getAttribute("visits") instanceof Integer before ? before + 1 : 1;
        session.setAttribute("visits", visits);
        response.setContentType("text/plain;charset=utf-8");
        response.getWriter()
                .printf(
                        "caller: %s%nadmin: %s%nuser: %s%nreport: %s%nvisits: %d%n",
                        request.getRemoteUser(),
                        request.isUserInRole("admin"),
                        request.isUserInRole("user"),
                        report(),
                        visits);
    }

    private String report() {
        try {
            return reports.confidential();
        } catch (EJBAccessException e) {
            return "denied";
        }
    }
}
