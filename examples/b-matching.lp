\ A weighted b-matching in a hypergraph:  truebid pack examples/b-matching.lp
\
\ The vertices are six engineers, and each can join b projects. The hyperedges are the projects,
\ and each needs its whole team. Which projects are worth the most together?

Maximize
 worth: 9.5 billing + 7 search + 6 mobile + 8 audit + 4.5 docs + 11 platform + 3 support + 5 pilot

\ One row for each vertex: the hyperedges that hold it, and its b.
Subject To
 ada:   billing + search + platform + pilot <= 2
 boris: billing + mobile + platform         <= 1
 chen:  billing + audit + docs + support    <= 2
 dana:  search + mobile + platform + pilot  <= 2
 emeka: audit + platform + support          <= 1
 farah: search + audit + docs + pilot       <= 3

Binary
 billing search mobile audit docs platform support pilot
End
