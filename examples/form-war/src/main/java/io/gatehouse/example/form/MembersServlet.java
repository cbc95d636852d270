package io.gatehouse.example.form;

import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Greets whoever the container has logged in, and logs them out. */
@WebServlet({"/admin/*", "/media/*", "/logout", ""})
public class MembersServlet extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
            throws IOException, ServletException {
        if (request.getServletPath().equals("/logout")) {
            request.logout();
        }
        response.setContentType("text/plain;charset=utf-8");
        response.getWriter()
                .print("caller: " + request.getRemoteUser()
                        + (request.isUserInRole("admin") ? ", an administrator" : "") + "\n");
    }
}
